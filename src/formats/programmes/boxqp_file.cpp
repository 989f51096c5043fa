#include "formats/programmes/boxqp_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <span>

#include "base/text.hpp"
#include "formats/entry_limit.hpp"
#include "formats/text/input_file.hpp"
#include "formats/text/number_lines.hpp"

namespace dcsweep {
namespace {

std::size_t boxqp_size(const NumberLines& file) {
  if (file.values.empty()) throw InputError("there are no numbers; expected n, then c, then Q");
  const double size = file.values.front();
  if (size < 1 || size > kMaxVectorSize || size != std::floor(size)) {
    throw InputError(fmt::format(
        "line {}: the first number must be the size, a whole number from 1 to {}, but is {}",
        file.lines.front().number, kMaxVectorSize, size));
  }
  return static_cast<std::size_t>(size);
}

void check_boxqp_numbers(const NumberLines& file, std::size_t n) {
  const std::size_t found = file.values.size() - 1;
  const auto rows = std::span(file.lines).subspan(1);
  // Where most lines are whole rows, one that is not shifts all that follows.
  const auto odd = std::ranges::find_if(rows, [n](const auto& row) { return row.count != n; });
  if (odd != rows.end() && rows.size() == n + 1 && file.lines.front().count == 1) {
    throw InputError(
        fmt::format("line {}: expected {} numbers, but found {}", odd->number, n, odd->count));
  }
  if (found != n + n * n) {
    throw InputError(fmt::format(
        "expected {} numbers for c and the {} x {} matrix Q, but found {}; {}", n + n * n, n, n,
        found, found < n + n * n ? "is the file cut short?" : "is the size right?"));
  }
  for (const Label& label : file.labels) {
    if (label.before == 1 || label.before == 1 + n) continue;
    throw InputError(fmt::format("line {}: {} is not a number", label.line, quote(label.word)));
  }
  for (const NumberLine& line : file.lines) {
    for (const double value : std::span(file.values).subspan(line.first, line.count)) {
      if (std::abs(value) <= kMaxEntry) continue;
      throw InputError(fmt::format("line {}: {} is beyond the limit of {} for an entry",
                                   line.number, value, kMaxEntry));
    }
  }
}

}  // namespace

QuadraticProgramme parse_boxqp(std::string_view text) {
  const NumberLines file = scan_numbers(text);
  const std::size_t n = boxqp_size(file);
  check_boxqp_numbers(file, n);
  QuadraticProgramme programme;
  programme.n = programme.Q.rows = programme.Q.columns = static_cast<int>(n);
  programme.maximise = true;
  programme.lower.assign(n, 0);
  programme.upper.assign(n, 1);
  const double* linear = &file.values[1];
  programme.q.assign(linear, linear + n);
  std::vector<double>& matrix = programme.Q.dense;
  matrix.assign(linear + n, linear + n + n * n);
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      double& here = matrix[i * n + j];
      double& there = matrix[j * n + i];
      if (here == there) continue;
      if (programme.warnings.empty()) {
        programme.warnings.push_back(fmt::format(
            "Q is not symmetric at row {}, column {}; (Q + Q') / 2 is used, which gives the same "
            "objective",
            i + 1, j + 1));
      }
      here = there = here / 2 + there / 2;
    }
  }
  return programme;
}

QuadraticProgramme read_boxqp(const std::filesystem::path& path) {
  return naming_file(path, [&] { return parse_boxqp(decode_text(read_unpacked(path))); });
}

void write_boxqp(const QuadraticProgramme& programme, const std::filesystem::path& path) {
  const auto n = static_cast<std::size_t>(programme.n);
  const std::vector<double> matrix = to_dense(programme.Q);
  std::string text = fmt::format("{}\n{}\n", n, fmt::join(programme.q, " "));
  for (std::size_t row = 0; row < n; ++row) {
    fmt::format_to(std::back_inserter(text), "{}\n",
                   fmt::join(std::span(matrix).subspan(row * n, n), " "));
  }
  write_file(path, text);
}

}  // namespace dcsweep
