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
    : n_(n),
      stride_(stride_for(n)),
      scratch_(most_threads),
      panel_(std::min(2 * n, kPanelRows) * stride_for(std::min(n, kPanelColumns))),
      product_(whole_tiles(n) * stride_) {
  inner_.reserve(2 * n);
  for (Scratch& scratch : scratch_) scratch.summands.reserve(n);
}

void CrossProduct::multiply(const CrossTerms& cross, const SparseRows& d) {
  cross_ = &cross;
  inner_.clear();
  for (std::uint32_t k = 0; k < cross.acts.size(); ++k) {
    if (cross.acts[k] != 0 && !d.row(k < n_ ? k : k - n_).empty()) inner_.push_back(k);
  }
  for (std::size_t column = 0; column < n_; column += kPanelColumns) {
    for (std::size_t first = 0; first < inner_.size(); first += kPanelRows) {
      const Panel panel{
          std::span(inner_).subspan(first, std::min(kPanelRows, inner_.size() - first)), column,
          std::min(kPanelColumns, n_ - column)};
      gather(panel, d);
      multiply_by(panel, first > 0);
    }
  }
}

void CrossProduct::gather(const Panel& panel, const SparseRows& d) {
  const std::size_t stride = stride_for(panel.width);
  for_shares(scratch_.size(), [&](Share share) {
    share.for_stripes(panel.inner.size(), [&](std::size_t begin, std::size_t end) {
      for (std::size_t k = begin; k < end; ++k) {
        const std::size_t term = panel.inner[k] < n_ ? 0 : 1;
        d.multiply_row(panel.inner[k] - term * n_, &cross_->terms[term].right[panel.column],
                       Span(panel_).subspan(k * stride, panel.width),
                       scratch_[share.part].summands);
      }
    });
  });
}

void CrossProduct::multiply_by(const Panel& panel, bool add) {
  for_stripes(scratch_.size(), n_, [&](std::size_t begin, std::size_t) {
    const std::size_t* slots = &cross_->first_slot[begin / kStripe];
    for (std::size_t slot = slots[0]; slot < slots[1]; slot += kTile) {
      multiply_tile({.left = &cross_->tiles[slot * cross_->acts.size()],
                     .inner = panel.inner,
                     .right = panel_.data(),
                     .right_stride = stride_for(panel.width),
                     .out = &product_[slot * stride_ + panel.column],
                     .out_stride = stride_,
                     .columns = whole_tiles(panel.width),
                     .add = add});
    }
  });
}

}  // namespace dcsweep
