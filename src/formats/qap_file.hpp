// QAP instances and solutions as text files.
#pragma once

#include <filesystem>
#include <limits>
#include <span>
#include <string>
#include <vector>

namespace dcsweep {

/// Two n x n matrices, row by row.
struct QapData {
  int n = 0;
  std::vector<double> a;
  std::vector<double> b;
};

struct QapFile {
  QapData data;
  /// From the solution file beside the instance, or from the header; NaN if there is none.
  double best_known = std::numeric_limits<double>::quiet_NaN();
  std::vector<std::string> warnings;
};

/// The sum of a[i][j] * b[p[i]][p[j]], for a zero-based permutation p.
double qap_cost(const QapData& data, std::span<const int> permutation);

/// Throws InputError that names the file, the place and the cause.
QapFile read_qap(const std::filesystem::path& path);

void write_qap(const QapData& data, const std::filesystem::path& path);

}  // namespace dcsweep
