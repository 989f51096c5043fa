#include "families/qap/cross_product.hpp"

#include <algorithm>

#include "families/qap/qap_kernels.hpp"

namespace dcsweep {
namespace {

/// D R is gathered in panels of at most this shape, which fit a core's second cache.
constexpr std::size_t kPanelRows = 128;
constexpr std::size_t kPanelColumns = 264;

/// An odd number of cache lines, so that a column's entries spread over the cache.
std::size_t stride_for(std::size_t columns) { return whole_tiles(columns) | kTile; }

}  // namespace

CrossProduct::CrossProduct(std::size_t n, std::size_t most_threads)
    : n_(n), stride_(stride_for(n)), scratch_(most_threads), product_(whole_tiles(n) * stride_) {
  inner_.reserve(2 * n);
  for (Scratch& scratch : scratch_) {
    scratch.panel.resize(std::min(2 * n, kPanelRows) * stride_for(std::min(n, kPanelColumns)));
    scratch.summands.reserve(n);
  }
}

void CrossProduct::prepare(const CrossTerms& cross, const SparseRows& d) {
  cross_ = &cross;
  d_ = &d;
  inner_.clear();
  for (std::uint32_t k = 0; k < cross.acts.size(); ++k) {
    if (cross.acts[k] != 0 && !d.row(k < n_ ? k : k - n_).empty()) inner_.push_back(k);
  }
}

void CrossProduct::multiply(Share share) {
  AlignedVector& panel = scratch_[share.part].panel;
  std::vector<Summand>& summands = scratch_[share.part].summands;
  for (std::size_t column = 0; column < n_; column += kPanelColumns) {
    const std::size_t width = std::min(kPanelColumns, n_ - column);
    const std::size_t stride = stride_for(width);
    for (std::size_t first = 0; first < inner_.size(); first += kPanelRows) {
      const auto inner =
          std::span(inner_).subspan(first, std::min(kPanelRows, inner_.size() - first));
      for (std::size_t k = 0; k < inner.size(); ++k) {
        const std::size_t term = inner[k] < n_ ? 0 : 1;
        d_->multiply_row(inner[k] - term * n_, &cross_->terms[term].right[column],
                         Span(panel).subspan(k * stride, width), summands);
      }
      share.for_stripes(n_, [&](std::size_t begin, std::size_t) {
        const std::size_t* slots = &cross_->first_slot[begin / kStripe];
        for (std::size_t slot = slots[0]; slot < slots[1]; slot += kTile) {
          multiply_tile({.left = &cross_->tiles[slot * cross_->acts.size()],
                         .inner = inner,
                         .right = panel.data(),
                         .right_stride = stride,
                         .out = &product_[slot * stride_ + column],
                         .out_stride = stride_,
                         .columns = whole_tiles(width),
                         .add = first > 0});
        }
      });
    }
  }
}

}  // namespace dcsweep
