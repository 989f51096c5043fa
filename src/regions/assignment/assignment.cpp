#include "regions/assignment/assignment.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "numeric/archive.hpp"
#include "numeric/parallel.hpp"
#include "regions/assignment/assignment_kernels.hpp"

namespace dcsweep {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr int kFree = -1;

void require_finite(double value) {
  if (!std::isfinite(value)) throw std::runtime_error("non-finite cost in an assignment problem");
}

/// From this size on, shortlists pay for the pass that chooses them, and threads for passing over
/// the rows that they have just written. Both were measured.
constexpr std::size_t kLarge = 400;

/// From this size on, an auction beats searches that promise to scan every row so many times more.
constexpr std::size_t kLeastForAuction = 150;
constexpr double kScansOfAnAuction = 10;

}  // namespace

AssignmentSolver::AssignmentSolver(std::size_t n)
    : n_(n),
      prices_(n),
      column_of_(n, kFree),
      row_of_(n, kFree),
      potentials_(n),
      best_column_(n),
      matched_costs_(n),
      share_prices_(most_threads() * n),
      open_prices_(n),
      distances_(n) {
  free_rows_.reserve(n);
  free_columns_.reserve(n);
  scans_.reserve(n);
}

std::span<const int> AssignmentSolver::solve(ConstSpan costs) {
  start_from_prices(costs);
  if (match_free_rows(costs, n_ >= kLeastForAuction)) return column_of_;
  shortlists_.choose(costs, prices_);
  auction_.run(costs, shortlists_, prices_, column_of_);
  start_from_prices(costs);
  match_free_rows(costs, false);
  return column_of_;
}

void AssignmentSolver::start_from_prices(ConstSpan costs) {
  reduce(costs);
  match_tight_pairs(costs);
  open_prices_ = prices_;
}

/// Columns that stay free must have the highest price, so all prices start equal.
std::span<const int> AssignmentSolver::solve_wide(ConstSpan costs, std::size_t rows) {
  std::fill(prices_.begin(), prices_.end(), 0.0);
  std::fill(row_of_.begin(), row_of_.end(), kFree);
  open_prices_ = prices_;
  free_columns_.resize(n_);
  std::iota(free_columns_.begin(), free_columns_.end(), 0);
  for (std::size_t row = 0; row < rows; ++row) {
    search(costs, static_cast<int>(row));
    augment(costs);
  }
  return std::span(column_of_).first(rows);
}

/// Finds each row's potential under the old prices, then the highest prices that these potentials
/// allow. Starting from a highest price of zero puts both on the scale of the new costs, whatever
/// the scale of the old ones was.
void AssignmentSolver::reduce(ConstSpan costs) {
  const double highest = *std::max_element(prices_.begin(), prices_.end());
  for (std::size_t j = 0; j < n_; ++j) open_prices_[j] = prices_[j] - highest;
  std::fill(prices_.begin(), prices_.end(), kInfinity);
  if (n_ < kLarge) {
    reduce_rows(costs, open_prices_, potentials_, prices_);
  } else {
    reduce_long_rows(costs);
  }
  for (std::size_t i = 0; i < n_; ++i) require_finite(potentials_[i] + prices_[i]);
}

/// It also notes each row's best column, which would take another pass through memory.
void AssignmentSolver::reduce_long_rows(ConstSpan costs) {
  const std::size_t parts = for_shares(most_threads(), [&](Share share) {
    const Span bounds = mutable_row(share_prices_, share.part, n_);
    std::fill(bounds.begin(), bounds.end(), kInfinity);
    share.for_stripes(n_, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const Least least = least_reduced(row_of(costs, i, n_), open_prices_);
        potentials_[i] = least.value;
        best_column_[i] = static_cast<int>(least.position);
        lower_bounds(row_of(costs, i, n_), least.value, bounds);
      }
    });
  });
  for (std::size_t part = 0; part < parts; ++part) {
    lower_bounds(row_of(share_prices_, part, n_), 0, prices_);
  }
}

/// Keeps the old pairs that are still tight, then gives other rows their best column if it is free.
void AssignmentSolver::match_tight_pairs(ConstSpan costs) {
  std::fill(row_of_.begin(), row_of_.end(), kFree);
  // Which pairs last cannot be predicted, so these loops do not branch on it.
  free_rows_.resize(n_);
  std::size_t count = 0;
  for (int i = 0; i < static_cast<int>(n_); ++i) {
    const int j = column_of_[i];
    if (j != kFree) {
      matched_costs_[j] = costs[i * n_ + j];
      const int loose = -static_cast<int>(!(matched_costs_[j] - potentials_[i] <= prices_[j]));
      column_of_[i] = j | loose;
      row_of_[j] = i | loose;
    }
    free_rows_[count] = i;
    count += static_cast<std::size_t>(column_of_[i] == kFree);
  }
  free_rows_.resize(count);
  if (n_ < kLarge) {
    for (const int i : free_rows_) {
      best_column_[i] =
          static_cast<int>(least_reduced(row_of(costs, i, n_), open_prices_).position);
    }
  }
  for (const int i : free_rows_) {
    if (row_of_[best_column_[i]] == kFree) match(costs, i, best_column_[i]);
  }
  free_columns_.resize(n_);
  count = 0;
  for (int j = 0; j < static_cast<int>(n_); ++j) {
    free_columns_[count] = j;
    count += static_cast<std::size_t>(row_of_[j] == kFree);
  }
  free_columns_.resize(count);
}

/// Dijkstra's search from a free row to the nearest free column. Gives the rows that it read.
std::size_t AssignmentSolver::search(ConstSpan costs, int root) {
  std::fill(distances_.begin(), distances_.end(), kInfinity);
  scans_.clear();
  int row = root;
  double offset = 0;
  while (row != kFree) {
    const Least nearest = relax(row_of(costs, row, n_), open_prices_, offset, distances_);
    require_finite(nearest.value);
    int column = static_cast<int>(nearest.position);
    // Among equally near columns a free one ends the search; look for it once ties show.
    if (!scans_.empty() && nearest.value == scans_.back().distance) {
      if (const int tied = free_column_at(nearest.value); tied != kFree) column = tied;
    }
    distances_[column] = kInfinity;
    row = settle({row, column, offset, nearest.value}, offset);
  }
  return scans_.size();
}

/// Takes to shortlists once there is work enough to pay for them, and keeps to them for as long as
/// they spare most scans of whole rows. False if it gave up in favour of an auction.
bool AssignmentSolver::match_free_rows(ConstSpan costs, bool may_give_up) {
  enum class Lists { unmade, in_use, useless } lists = n_ < kLarge ? Lists::useless : Lists::unmade;
  // Since the lists were chosen.
  std::size_t scans = 0;
  std::size_t whole_rows = 0;
  bool is_hard = false;
  double recent_scans = 0;
  for (const int row : free_rows_) {
    if (column_of_[row] != kFree) continue;
    const std::size_t left = free_columns_.size();
    is_hard = is_hard || 4 * whole_rows > n_;
    if (may_give_up && is_hard && recent_scans * left > kScansOfAnAuction * n_) return false;

    const bool are_stale = lists == Lists::in_use && whole_rows > n_;
    if (are_stale && 2 * whole_rows > scans) {
      lists = Lists::useless;
    } else if (are_stale ||
               (lists == Lists::unmade && (16 * left > n_ || (2 * whole_rows > n_ && left > 2)))) {
      shortlists_.choose(costs, prices_);
      lists = Lists::in_use;
      scans = whole_rows = 0;
    }

    whole_rows += lists == Lists::in_use ? search_shortlists(costs, row) : search(costs, row);
    scans += scans_.size();
    recent_scans += (static_cast<double>(scans_.size()) - recent_scans) / 8;
    augment(costs);
  }
  return true;
}

/// The same search, but a scan reads only its row's shortlist. The rest of the row waits in the
/// frontier, at the least distance that it could give, and is read if the search gets that far.
/// Gives the number of rows for which it did.
std::size_t AssignmentSolver::search_shortlists(ConstSpan costs, int root) {
  frontier_.reset(2 * n_);
  scans_.clear();
  std::size_t whole_rows = 0;
  Least nearest_free{kInfinity, 0};
  const auto offer = [&](std::size_t column, double distance) {
    if (distance < nearest_free.value && row_of_[column] == kFree)
      nearest_free = {distance, column};
  };
  int row = root;
  double offset = 0;
  while (row != kFree) {
    for (const auto& [cost, column] : shortlists_.row(row)) {
      const double distance = (cost - open_prices_[column]) + offset;
      frontier_.lower(column, distance);
      offer(column, distance);
    }
    double rest = shortlists_.bound(row) + offset;
    // Among ties, the root's own row holds a free column sooner than a long search finds one.
    if (scans_.empty() && rest < nearest_free.value) rest = std::nextafter(rest, -kInfinity);
    frontier_.lower(n_ + scans_.size(), rest);
    Least nearest = frontier_.pop();
    for (; nearest.position >= n_ && nearest.value < nearest_free.value; ++whole_rows) {
      const std::size_t k = nearest.position - n_;
      const Scan waiting = k < scans_.size() ? scans_[k] : Scan{row, kFree, offset, 0};
      frontier_.rewrite(n_, [&](Span distances) {
        relax(row_of(costs, waiting.row, n_), open_prices_, waiting.offset, distances);
        for (const int column : free_columns_) offer(column, distances[column]);
      });
      nearest = frontier_.pop();
    }
    if (nearest_free.value <= nearest.value) nearest = nearest_free;
    require_finite(nearest.value);
    row = settle({row, static_cast<int>(nearest.position), offset, nearest.value}, offset);
  }
  return whole_rows;
}

int AssignmentSolver::free_column_at(double distance) const {
  for (const int column : free_columns_) {
    if (distances_[column] == distance) return column;
  }
  return kFree;
}

/// The scans store no predecessors, which halves their work. A column's predecessor is an earlier
/// scan that gives its distance to the last bit, so one walk back over the scans finds the path.
void AssignmentSolver::augment(ConstSpan costs) {
  const Scan& last = scans_.back();
  std::erase(free_columns_, last.column);
  const Scan* reached = &last;
  for (std::size_t k = scans_.size(); k-- > 1;) {
    const Scan& scan = scans_[k];
    const int column = reached->column;
    if ((costs[scan.row * n_ + column] - prices_[column]) + scan.offset == reached->distance) {
      match(costs, scan.row, column);
      reached = &scans_[k - 1];
    }
  }
  match(costs, scans_.front().row, reached->column);
  for (const Scan& scan : scans_) {
    prices_[scan.column] += scan.distance - last.distance;
    open_prices_[scan.column] = prices_[scan.column];
  }
}

int AssignmentSolver::settle(const Scan& scan, double& offset) {
  scans_.push_back(scan);
  open_prices_[scan.column] = -kInfinity;
  offset = scan.distance - (matched_costs_[scan.column] - prices_[scan.column]);
  return row_of_[scan.column];
}

void AssignmentSolver::match(ConstSpan costs, int row, int column) {
  matched_costs_[column] = costs[row * n_ + column];
  column_of_[row] = column;
  row_of_[column] = row;
}

std::size_t AssignmentSolver::most_threads() const {
  return n_ < kLarge ? 1 : most_threads_for(n_);
}

void AssignmentSolver::transfer(Archive& archive) { archive(prices_, column_of_); }

}  // namespace dcsweep
