// A sparse n x n matrix, ready to multiply dense ones from the left.
#pragma once

#include <cstdint>
#include <vector>

#include "numeric/kernels.hpp"

namespace dcsweep {

class SparseRows {
 public:
  explicit SparseRows(std::size_t n);

  /// `index` holds ascending positions, row by row. Empty `values` are all ones.
  void assign(std::span<const std::uint32_t> index, ConstSpan values);
  void assign_transposed(const SparseRows& other);

  struct Entry {
    double value;
    std::size_t column;
  };

  std::span<const Entry> row(std::size_t i) const {
    return {entries_.data() + first_[i], entries_.data() + first_[i + 1]};
  }

  /// Appends the summands that make row i of (this times `matrix`), which is n x n and may be
  /// entered at any column.
  void gather(std::size_t i, const double* matrix, std::vector<Summand>& summands) const {
    for (const Entry& entry : row(i)) {
      summands.push_back({entry.value, matrix + entry.column * n_});
    }
  }

  /// out = row i of (this times `matrix`); `summands` is scratch.
  void multiply_row(std::size_t i, const double* matrix, Span out,
                    std::vector<Summand>& summands) const {
    summands.clear();
    gather(i, matrix, summands);
    combine(summands, out);
  }

 private:
  std::size_t n_;
  std::vector<std::size_t> first_;
  std::vector<Entry> entries_;
};

}  // namespace dcsweep
