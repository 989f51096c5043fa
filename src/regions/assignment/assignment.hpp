// The linear assignment problem, by shortest augmenting paths.
#pragma once

#include <vector>

#include "numeric/aligned.hpp"
#include "numeric/span.hpp"
#include "regions/assignment/auction.hpp"
#include "regions/assignment/frontier.hpp"
#include "regions/assignment/shortlists.hpp"

namespace dcsweep {

class Archive;

/// Each solve starts from the prices and the matching of the one before. Every search settles a
/// new column at each step and no step compares with a tolerance, so ties cannot make it loop.
class AssignmentSolver {
 public:
  explicit AssignmentSolver(std::size_t n);

  /// The column of each row in a cheapest assignment. An infinite cost forbids its pair. Throws
  /// std::runtime_error if no assignment has a finite cost.
  std::span<const int> solve(ConstSpan costs);

  /// The same for fewer rows than columns, from scratch.
  std::span<const int> solve_wide(ConstSpan costs, std::size_t rows);

  /// The certificate: each row's column minimises cost - price over that row.
  ConstSpan prices() const { return prices_; }

  /// How many threads its passes over the costs can use.
  std::size_t most_threads() const;

  void transfer(Archive& archive);

 private:
  /// One step of a search: `row` was scanned with `offset`, and then `column` was settled.
  struct Scan {
    int row;
    int column;
    double offset;
    double distance;
  };

  void reduce(ConstSpan costs);
  void reduce_long_rows(ConstSpan costs);
  void match_tight_pairs(ConstSpan costs);
  std::size_t search(ConstSpan costs, int root);
  void start_from_prices(ConstSpan costs);
  bool match_free_rows(ConstSpan costs, bool may_give_up);
  std::size_t search_shortlists(ConstSpan costs, int root);
  int free_column_at(double distance) const;
  void augment(ConstSpan costs);
  void match(ConstSpan costs, int row, int column);
  /// Ends a scan. Gives the row to scan next, if any, and sets its offset.
  int settle(const Scan& scan, double& offset);

  std::size_t n_;
  AlignedVector prices_;
  std::vector<int> column_of_;
  std::vector<int> row_of_;

  std::vector<double> potentials_;
  std::vector<int> best_column_;
  /// By column, the cost of its pair.
  std::vector<double> matched_costs_;
  AlignedVector share_prices_;
  /// Those that lost their old pair.
  std::vector<int> free_rows_;
  std::vector<int> free_columns_;
  /// The prices, but minus infinity at settled columns, which a scan then cannot reach. Before
  /// the searches, the old prices.
  AlignedVector open_prices_;
  AlignedVector distances_;
  std::vector<Scan> scans_;

  Shortlists shortlists_;
  Frontier frontier_;
  Auction auction_;
};

}  // namespace dcsweep
