// For each row of a large assignment problem, the few columns that are likely to matter.
#pragma once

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

  std::span<const Entry> row(std::size_t i) const { return {&entries_[i * kRoom], sizes_[i]}; }

  /// No column off the list has a lower cost - price, as long as prices only fall.
  double bound(std::size_t i) const { return bounds_[i]; }

 private:
  static constexpr std::size_t kRoom = 40;

  void choose_row(std::size_t i, ConstSpan costs, ConstSpan prices);

  std::vector<Entry> entries_;
  std::vector<std::size_t> sizes_;
  std::vector<double> bounds_;
};

}  // namespace dcsweep
