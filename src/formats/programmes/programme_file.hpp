// Quadratic programmes, from QPLIB and BoxQP files, named arrays and lone matrices.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "formats/file_options.hpp"
#include "formats/matrices/matrix.hpp"
#include "formats/programmes/instance_file.hpp"

namespace dcsweep {

/// The objective, in the file's own sense, is x'Qx / 2 + q'x + constant; or, if the file gives its
/// own split, f - g + constant with the terms of VectorData. Square matrices are exactly symmetric.
struct QuadraticProgramme {
  int n = 0;
  bool maximise = false;
  double constant = 0;

  /// If so, A, B, a and b are set. Otherwise Q and q are. Either may come with c and d.
  bool has_split = false;
  MatrixData Q, A, B;
  std::vector<double> q, a, b, c, d;
  /// The relative error of Q's entries, for convexifying_shift().
  double precision = 1e-12;

  /// Empty if the file gives none. Its feasibility is not checked.
  std::vector<double> x0;
  /// Each is empty if the file gives none, or has n entries, which may be infinite.
  std::vector<double> lower, upper;
  /// A_eq x = b_eq and A_ub x <= b_ub, with no rows if the file gives none. All is finite.
  CsrMatrix A_eq, A_ub;
  std::vector<double> b_eq, b_ub;

  /// Each begins with the file's path.
  std::vector<std::string> warnings;

  [[nodiscard]] bool has_constraints() const {
    return !lower.empty() || !upper.empty() || !b_eq.empty() || !b_ub.empty();
  }
};

// These throw InputError that names the file, the place and the cause.

/// Tells the format from the content. A BoxQP file is among those that it takes.
QuadraticProgramme read_programme(const std::filesystem::path& path,
                                  const FileOptions& options = {},
                                  Convexity convexity = Convexity::check);

/// Maximises over [0, 1]^n, with Q dense.
QuadraticProgramme read_boxqp(const std::filesystem::path& path);

/// The objective to minimise as dense matrices, less the constant, with x0 and the warnings. Q
/// gives A = Q + sI and B = sI, with s just above minus Q's least eigenvalue. It leaves the
/// programme its size, sense, constant and constraints.
VectorData dense_split(QuadraticProgramme& programme);

/// Writes n, q and Q, which the format takes to be maximised over [0, 1]^n.
void write_boxqp(const QuadraticProgramme& programme, const std::filesystem::path& path);

}  // namespace dcsweep
