// The cross terms of a QAP's Hessians, applied to a sparse matrix.
#pragma once

#include "families/qap/qap_terms.hpp"
#include "families/qap/sparse_rows.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {

/// For a sparse D, the product D R only gathers rows. What is left of L D R is one dense product,
/// over the rows in which D is not zero.
class CrossProduct {
 public:
  CrossProduct(std::size_t n, std::size_t most_threads);

  /// `cross` must outlive the calls of start_row().
  void multiply(const CrossTerms& cross, const SparseRows& d);

  /// Sets `summands` to row i of the product, or to nothing if that is zero.
  void start_row(std::size_t i, std::vector<Summand>& summands) const {
    summands.clear();
    if (cross_->slot[i] >= 0 && !inner_.empty()) {
      summands.push_back({1, &product_[cross_->slot[i] * stride_]});
    }
  }

 private:
  struct alignas(64) Scratch {
    std::vector<Summand> summands;
  };

  /// The rows `inner` of D R, from `column` on.
  struct Panel {
    std::span<const std::uint32_t> inner;
    std::size_t column;
    std::size_t width;
  };

  void gather(const Panel& panel, const SparseRows& d);
  void multiply_by(const Panel& panel, bool add);

  std::size_t n_;
  std::size_t stride_;
  const CrossTerms* cross_ = nullptr;
  /// The columns of the L that meet a row of D.
  std::vector<std::uint32_t> inner_;
  std::vector<Scratch> scratch_;
  AlignedVector panel_;
  AlignedVector product_;
};

}  // namespace dcsweep
