#include "regions/assignment/shortlists.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "numeric/parallel.hpp"
#include "regions/assignment/assignment_kernels.hpp"

namespace dcsweep {
namespace {

/// About 18 entries of a row lie below the eleventh of its sixteen groups' minima.
constexpr std::size_t kRank = 10;

/// Where many columns tie at the bound, a list takes so many in all.
constexpr std::size_t kWithTies = 8;

/// Fewer are read before another thread has begun.
constexpr std::size_t kEntriesAThread = 8000;

}  // namespace

void Shortlists::choose(ConstSpan costs, ConstSpan prices) {
  const std::size_t n = prices.size();
  entries_.resize(n * kRoom);
  heads_.resize(n);
  widths_.resize((n + kStripe - 1) / kStripe);
  for_stripes(most_threads_for(n), n, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) choose_row(i, row_of(costs, i, n), prices);
  });
}

void Shortlists::renew(std::span<const int> rows, ConstSpan costs, ConstSpan prices) {
  const std::size_t n = prices.size();
  for_shares(std::min(most_threads_for(n), rows.size() * n / kEntriesAThread), [&](Share share) {
    for (std::size_t k = share.part; k < rows.size(); k += share.parts) {
      choose_row(rows[k], row_of(costs, rows[k], n), prices);
    }
  });
}

double Shortlists::typical_width() const {
  std::vector<double> sample = widths_;
  std::ranges::nth_element(sample, sample.begin() + std::ssize(sample) / 2);
  return sample[sample.size() / 2];
}

void Shortlists::choose_row(std::size_t i, ConstSpan costs, ConstSpan prices) {
  const double bound = ranked_group_minimum(costs, prices, kRank);

  std::array<int, kRoom> columns{};
  std::size_t size = collect_below(costs, prices, bound, 0, columns);
  if (size < kWithTies && std::isfinite(bound)) {
    // Each row starts at another column, or all would want the same few.
    std::array<int, kWithTies> tied{};
    const double above = std::nextafter(bound, std::numeric_limits<double>::infinity());
    const std::size_t found = collect_below(costs, prices, above, i, tied);
    for (const int j : std::span(tied).first(found)) {
      if (costs[j] - prices[j] == bound) columns[size++] = j;
    }
  }
  for (std::size_t k = 0; k < size; ++k) {
    entries_[i * kRoom + k] = {costs[columns[k]], static_cast<std::size_t>(columns[k])};
  }
  heads_[i] = {size, bound};
  if (i % kStripe != 0) return;
  double width = 0;
  for (const auto& [cost, column] : row(i))
    width = std::max(width, bound - (cost - prices[column]));
  widths_[i / kStripe] = std::isfinite(width) ? width : 0;
}

}  // namespace dcsweep
