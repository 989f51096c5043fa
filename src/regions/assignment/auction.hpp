// Rough prices for an assignment problem, by an auction.
#pragma once

#include <vector>

#include "regions/assignment/shortlists.hpp"

namespace dcsweep {

/// Where many rows want the same columns, as with costs of low rank, an augmenting path passes most
/// of the matched rows. Bids that overshoot by a shrinking margin move the prices there far sooner.
/// Rows bid from their shortlists, and threads renew the lists that have run out.
///
/// Nothing rests on the result but speed.
class Auction {
 public:
  /// Lowers the prices, for which the shortlists were chosen, and writes each row's column or -1.
  void run(ConstSpan costs, Shortlists& shortlists, Span prices, std::span<int> column_of);

 private:
  struct Market {
    ConstSpan costs;
    Shortlists& shortlists;
    Span prices;
  };

  /// Frees all rows.
  void open();
  /// True if nearly all rows have a column before so many bids are made.
  bool hold_bids(const Market& market, double margin, std::size_t most_bids);
  void bid(const Market& market, int row, double margin);

  std::vector<int> owners_;
  /// The free rows: those that may bid, and those that wait for a new list.
  std::vector<int> bidders_;
  std::vector<int> waiting_;
};

}  // namespace dcsweep
