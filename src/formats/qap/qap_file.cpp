#include "formats/qap/qap_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <iterator>

#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/entry_limit.hpp"
#include "formats/text/number_lines.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

/// Collections put at most an optimum, a bound and a seed after the size.
constexpr std::size_t kMaxHeaderExtras = 3;

const char* count_word(std::size_t matrices) { return matrices == 2 ? "two" : "three"; }

std::size_t read_size(const NumberLines& file) {
  if (file.values.empty())
    throw InputError("there are no numbers; expected a size and two matrices");
  const double size = file.values.front();
  const std::size_t line = file.lines.front().number;
  if (size > kMaxQapSize) {
    throw InputError(fmt::format("line {}: the size {} is above the size limit of {} for a QAP",
                                 line, size, kMaxQapSize));
  }
  if (size < 1 || size != std::floor(size)) {
    throw InputError(fmt::format(
        "line {}: the first number must be the size, a whole number of at least 1, but is {}", line,
        size));
  }
  return static_cast<std::size_t>(size);
}

/// How many numbers follow the size without belonging to the matrices. A first line that is as
/// long as the next may just be where wrapped text begins, so then the total decides.
std::size_t header_extras(const NumberLines& file, std::size_t entries, bool bounds_in_header) {
  const NumberLine& header = file.lines.front();
  const std::size_t extras = header.count - 1;
  const std::size_t surplus = file.values.size() - std::min(file.values.size(), entries + 1);
  if (file.lines.size() > 1 && extras <= kMaxHeaderExtras) {
    const NumberLine& next = file.lines[1];
    const bool set_apart = next.number > header.number + 1 || next.count > header.count;
    if (set_apart || surplus >= extras) return extras;
  }
  return bounds_in_header && surplus <= 2 ? surplus : 0;
}

/// In a file with a row on each line, a number too many or too few shifts all that follows. Extra
/// numbers at the end could hide that from the count.
void check_rows(const NumberLines& file, std::size_t first, std::size_t n, std::size_t matrices) {
  if (file.lines.size() < 2 || file.lines[1].first != first || n < 3) return;
  const auto rows = std::span(file.lines).subspan(1);
  const auto whole = static_cast<std::size_t>(std::ranges::count(rows, n, &NumberLine::count));
  if (whole + 2 < matrices * n) return;
  const NumberLine* culprit = nullptr;
  for (const NumberLine& row : rows) {
    if ((row.first - first) % n == 0) {
      culprit = &row;
    } else if (row.count == n && row.first < first + matrices * n * n) {
      throw InputError(fmt::format(
          "line {}: expected {} numbers as in the other rows, but found {} (expected {} in the {} "
          "matrices, found {})",
          culprit->number, n, culprit->count, matrices * n * n, count_word(matrices),
          file.values.size() - first));
    }
  }
}

/// Words may name a matrix or close the file. Anywhere else they stand for a lost number.
void check_labels(const NumberLines& file, std::size_t first, std::size_t n, std::size_t matrices) {
  for (const Label& label : file.labels) {
    if (label.before >= first && (label.before - first) % (n * n) == 0) continue;
    if (label.before >= first + matrices * n * n) continue;
    throw InputError(fmt::format("line {}: {} is not a number", label.line, quote(label.word)));
  }
}

/// A cost, bounds or a permutation may follow the matrices, but nothing the size of a matrix.
void check_count(const NumberLines& file, std::size_t first, std::size_t n, std::size_t matrices,
                 std::vector<std::string>& warnings) {
  const std::size_t expected = matrices * n * n;
  const std::size_t found = file.values.size() - first;
  if (found == expected) return;
  const std::size_t most_extras = std::max<std::size_t>(3, n > 2 ? n + 2 : 0);
  if (matrices == 2 && n > 1 && found >= 3 * n * n && found <= 3 * n * n + most_extras) {
    throw InputError(
        "there is a third matrix (a linear term), which is never dropped or assumed; if it holds "
        "the cost of putting i at j, " +
        option_advice("linear=true"));
  }
  const std::string counts =
      fmt::format("expected {} numbers for {} {} x {} matrices, but found {}", expected,
                  count_word(matrices), n, n, found);
  if (found < expected) throw InputError(counts + "; is the file cut short?");
  if (found > expected + most_extras) throw InputError(counts + "; is the size right?");
  const auto after = std::ranges::find(file.lines, first + expected, &NumberLine::first);
  if (after != file.lines.end()) {
    warnings.push_back(fmt::format("{}; those from line {} on are ignored", counts, after->number));
    return;
  }
  if (first < file.lines.front().count || found > expected + kMaxHeaderExtras) {
    throw InputError(counts + "; put the extra ones on the size's line alone, or on a last line");
  }
  warnings.push_back(counts + "; the extra ones are taken to be at the end, and ignored");
}

/// Words after the matrices may state a constraint or a constant, unless they only mark the end.
void check_closing_words(const NumberLines& file, std::size_t end,
                         std::vector<std::string>& warnings) {
  for (const Label& label : file.labels) {
    const std::string word = to_lower(label.word);
    if (label.before < end || word == "eof" || word == "end") continue;
    warnings.push_back(fmt::format("line {}: the text after the matrices, from {} on, is ignored",
                                   label.line, quote(label.word)));
    return;
  }
}

void check_magnitudes(const NumberLines& file, std::size_t first, std::size_t end) {
  for (const NumberLine& line : file.lines) {
    for (std::size_t k = std::max(line.first, first); k < std::min(line.first + line.count, end);
         ++k) {
      if (std::abs(file.values[k]) <= kMaxEntry) continue;
      throw InputError(fmt::format(
          "line {}: {} is beyond the limit of {} for an entry, past which the objective may "
          "overflow; scale the matrix, or forbid a pair with a smaller number",
          line.number, file.values[k], kMaxEntry));
    }
  }
}

double header_cost(std::span<const double> extras) {
  if (extras.size() > 1 && extras[1] > 0) return extras[1];
  if (!extras.empty() && !std::signbit(extras[0])) return extras[0];
  return QapFile().best_known;
}

}  // namespace

double qap_cost(const QapData& data, std::span<const int> permutation) {
  const std::size_t n = permutation.size();
  double cost = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const double* a = &data.a[i * n];
    const double* b = &data.b[permutation[i] * n];
    for (std::size_t j = 0; j < n; ++j) cost += a[j] * b[permutation[j]];
    if (!data.linear.empty()) cost += data.linear[i * n + permutation[i]];
  }
  return cost;
}

QapFile parse_qap(std::string_view text, bool bounds_in_header, bool linear) {
  const NumberLines numbers = scan_numbers(text);
  const std::size_t n = read_size(numbers);
  const std::size_t matrices = linear ? 3 : 2;
  const std::size_t entries = matrices * n * n;
  const std::size_t first = 1 + header_extras(numbers, entries, bounds_in_header);
  QapFile file;
  check_labels(numbers, first, n, matrices);
  check_rows(numbers, first, n, matrices);
  check_count(numbers, first, n, matrices, file.warnings);
  check_closing_words(numbers, first + entries, file.warnings);
  check_magnitudes(numbers, first, first + entries);
  const double* a = &numbers.values[first];
  file.data = {static_cast<int>(n),
               {a, a + n * n},
               {a + n * n, a + 2 * n * n},
               {a + 2 * n * n, a + entries}};
  if (bounds_in_header) file.best_known = header_cost({&numbers.values[1], a});
  return file;
}

void write_qap(const QapData& data, const fs::path& path) {
  const auto n = static_cast<std::size_t>(data.n);
  std::string text = fmt::format("{}\n", n);
  for (const std::span<const double> matrix :
       {std::span(data.a), std::span(data.b), std::span(data.linear)}) {
    if (matrix.empty()) continue;
    text += '\n';
    for (std::size_t row = 0; row < n; ++row) {
      fmt::format_to(std::back_inserter(text), "{}\n", fmt::join(matrix.subspan(row * n, n), " "));
    }
  }
  write_file(path, text);
}

}  // namespace dcsweep
