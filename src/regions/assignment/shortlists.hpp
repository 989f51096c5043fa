// For each row of a large assignment problem, the few columns that are likely to matter.
#pragma once

#include <limits>
#include <vector>

#include "numeric/span.hpp"

namespace dcsweep {

class Shortlists {
 public:
  struct Entry {
    double cost;
    std::size_t column;
  };

  /// Chooses the columns of least cost - price, on all threads.
  void choose(ConstSpan costs, ConstSpan prices);

  /// The same for some rows alone.
  void renew(std::span<const int> rows, ConstSpan costs, ConstSpan prices);

  std::span<const Entry> row(std::size_t i) const { return {&entries_[i * kRoom], heads_[i].size}; }

  /// The cost - price below which the row's columns were taken, for as long as there was room.
  double level(std::size_t i) const { return heads_[i].level; }

  /// No column off the list has a lower cost - price, as long as prices only fall.
  double bound(std::size_t i) const {
    return heads_[i].size < kRoom ? level(i) : -std::numeric_limits<double>::max();
  }

  /// How far a list's level lay above its best column: the median of a sample, or zero if that is
  /// not finite.
  double typical_width() const;

 private:
  static constexpr std::size_t kRoom = 40;

  struct Head {
    std::size_t size;
    double level;
  };

  void choose_row(std::size_t i, ConstSpan costs, ConstSpan prices);

  std::vector<Entry> entries_;
  std::vector<Head> heads_;
  /// Of the first row of each stripe.
  std::vector<double> widths_;
};

}  // namespace dcsweep
