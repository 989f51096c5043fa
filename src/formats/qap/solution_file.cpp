#include "formats/qap/solution_file.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/number_lines.hpp"

namespace dcsweep {
namespace {

std::vector<int> to_permutation(std::span<const double> entries) {
  const double base = std::ranges::count(entries, 0.0) > 0 ? 0 : 1;
  const double last = base + static_cast<double>(entries.size()) - 1;
  std::vector<int> permutation;
  std::vector<bool> seen(entries.size());
  for (const double entry : entries) {
    if (entry < base || entry > last || entry != std::floor(entry)) {
      throw InputError(
          fmt::format("the permutation holds {}, which is not among {} to {}", entry, base, last));
    }
    const auto index = static_cast<int>(entry - base);
    if (seen[index]) throw InputError(fmt::format("the permutation holds {} twice", entry));
    seen[index] = true;
    permutation.push_back(index);
  }
  return permutation;
}

Solution evaluate(const QapData& data, std::vector<int> permutation) {
  const double cost = qap_cost(data, permutation);
  return {std::move(permutation), cost, {}};
}

std::vector<int> inverse(const std::vector<int>& permutation) {
  std::vector<int> result(permutation.size());
  for (int i = 0; i < std::ssize(permutation); ++i) result[permutation[i]] = i;
  return result;
}

/// Whole costs must agree exactly; others may have been printed with seven digits.
bool agrees(double cost, double stated) {
  const bool exact = cost == std::floor(cost) && std::abs(cost) < 0x1p53;
  return std::abs(cost - stated) <= (exact ? 0 : 1e-6 * std::abs(cost));
}

/// "12 1 652" on a line above the twelve numbers of the permutation has the cost 1652.
void join_grouped_cost(NumberLines& file, std::size_t n) {
  if (file.lines.size() < 2) return;
  NumberLine& header = file.lines.front();
  if (header.count < 3 || file.values.size() != header.count + n ||
      file.values[0] != static_cast<double>(n)) {
    return;
  }
  double cost = file.values[1];
  for (const double group : std::span(file.values).subspan(2, header.count - 2)) {
    if (group < 0 || group >= 1000) return;
    cost = 1000 * cost + std::copysign(group, cost);
  }
  file.values[1] = cost;
  file.values.erase(file.values.begin() + 2, file.values.end() - static_cast<std::ptrdiff_t>(n));
  header.count = 2;
}

/// The way round that has the stated cost, or else the cheaper one.
Solution orient(const QapData& data, std::vector<int> permutation, std::optional<double> stated) {
  Solution given = evaluate(data, std::move(permutation));
  Solution inverted = evaluate(data, inverse(given.permutation));
  if (stated && agrees(given.cost, *stated)) return given;
  if (stated && agrees(inverted.cost, *stated)) return inverted;
  Solution best = inverted.cost < given.cost ? std::move(inverted) : std::move(given);
  if (stated) {
    best.warnings.push_back(fmt::format(
        "the stated cost {} is not that of the permutation, which costs {}; using the latter",
        *stated, best.cost));
  }
  return best;
}

}  // namespace

Solution parse_solution(std::string_view text, const QapData& data) {
  const auto n = static_cast<std::size_t>(data.n);
  NumberLines numbers = scan_numbers(text);
  join_grouped_cost(numbers, n);
  const std::span<const double> values = numbers.values;
  if (values.empty()) throw InputError("there are no numbers");
  const bool has_header = numbers.lines.front().count == 2 && n > 2 && values[0] == data.n;
  const std::size_t first =
      has_header ? 2 : std::min<std::size_t>(2, values.size() - std::min(n, values.size()));
  if (first == 2 && values[0] != data.n) {
    throw InputError(fmt::format("it is for size {}, but the instance has size {}", values[0], n));
  }
  if (values.size() < first + n) {
    throw InputError(fmt::format("expected a permutation of {} numbers, but found {}", n,
                                 values.size() - first));
  }
  // A single number before the permutation is the size or the cost.
  std::optional<double> stated;
  if (first == 2 || (first == 1 && values[0] != data.n)) stated = values[first - 1];

  Solution solution = orient(data, to_permutation(values.subspan(first, n)), stated);
  if (values.size() > first + n) {
    solution.warnings.push_back(
        fmt::format("expected a permutation of {} numbers, but found {}; the last ones are ignored",
                    n, values.size() - first));
  }
  return solution;
}

void write_solution(std::span<const int> permutation, double cost,
                    const std::filesystem::path& path) {
  std::vector<int> one_based(permutation.begin(), permutation.end());
  for (int& entry : one_based) ++entry;
  write_file(path, fmt::format("{} {}\n{}\n", one_based.size(), cost, fmt::join(one_based, " ")));
}

}  // namespace dcsweep
