// QAP instances and solutions as files.
#pragma once

#include <filesystem>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "formats/file_options.hpp"

namespace dcsweep {

constexpr int kMaxQapSize = 4096;

/// Two n x n matrices, row by row.
struct QapData {
  int n = 0;
  std::vector<double> a;
  std::vector<double> b;
  /// Empty, or a third such matrix: the cost of putting i at j.
  std::vector<double> linear = {};
};

struct QapFile {
  QapData data;
  /// From the solution file beside the instance, or from the header; NaN if there is none.
  double best_known = std::numeric_limits<double>::quiet_NaN();
  std::vector<std::string> warnings;
};

/// The sum of a[i][j] * b[p[i]][p[j]] and of linear[i][p[i]], for a zero-based permutation p.
double qap_cost(const QapData& data, std::span<const int> permutation);

/// From text, or the named arrays A, B and optionally C. Throws InputError that names the file, the
/// place and the cause.
QapFile read_qap(const std::filesystem::path& path, const FileOptions& options = {});

/// The instance alone, from decoded text. With `bounds_in_header`, as in a .qap file, the size is
/// followed by the optimum or minus a lower bound, then the best known cost. Throws InputError.
QapFile parse_qap(std::string_view text, bool bounds_in_header, bool linear = false);

void write_qap(const QapData& data, const std::filesystem::path& path);

}  // namespace dcsweep
