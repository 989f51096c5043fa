#include "families/qap/qap_kernels.hpp"

#include "numeric/parallel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "families/qap/qap_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dcsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Line = hn::CappedTag<double, kTile>;

/// Three vectors of sums for each of so many rows nearly fill the registers.
constexpr std::size_t kRowsAtOnce = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 4 : 8;

template <std::size_t kVectors>
HWY_INLINE void MultiplyPatch(const TileProduct& p, std::size_t row, std::size_t column) {
  const Line d;
  const std::size_t w = hn::Lanes(d);
  hn::Vec<Line> sums[kRowsAtOnce][kVectors];
  double* out = p.out + row * p.out_stride + column;
#pragma GCC unroll 8
  for (std::size_t r = 0; r < kRowsAtOnce; ++r) {
#pragma GCC unroll 3
    for (std::size_t v = 0; v < kVectors; ++v) {
      sums[r][v] = hn::Zero(d);
      __builtin_prefetch(out + r * p.out_stride + v * w, 1);
    }
  }
  const double* right = p.right + column;
  for (const std::uint32_t k : p.inner) {
    const double* left = p.left + k * kTile + row;
#pragma GCC unroll 8
    for (std::size_t r = 0; r < kRowsAtOnce; ++r) {
      const auto factor = hn::Set(d, left[r]);
#pragma GCC unroll 3
      for (std::size_t v = 0; v < kVectors; ++v) {
        sums[r][v] = hn::MulAdd(factor, hn::LoadU(d, right + v * w), sums[r][v]);
      }
    }
    right += p.right_stride;
  }
  const std::size_t stride = p.out_stride;
  const bool add = p.add;
#pragma GCC unroll 8
  for (std::size_t r = 0; r < kRowsAtOnce; ++r) {
#pragma GCC unroll 3
    for (std::size_t v = 0; v < kVectors; ++v) {
      double* to = out + r * stride + v * w;
      hn::StoreU(add ? hn::Add(sums[r][v], hn::LoadU(d, to)) : sums[r][v], d, to);
    }
  }
}

template <std::size_t kVectors>
HWY_INLINE std::size_t MultiplyColumns(const TileProduct& p, std::size_t column) {
  for (std::size_t row = 0; row < kTile; row += kRowsAtOnce)
    MultiplyPatch<kVectors>(p, row, column);
  return column + kVectors * hn::Lanes(Line());
}

void MultiplyTile(const TileProduct& p) {
  for (std::size_t column = 0; column < p.columns;) {
    const std::size_t vectors = (p.columns - column) / hn::Lanes(Line());
    if (vectors == 1) {
      column = MultiplyColumns<1>(p, column);
    } else if (vectors == 2 || vectors == 4) {
      column = MultiplyColumns<2>(p, column);
    } else {
      column = MultiplyColumns<3>(p, column);
    }
  }
}

void MultiplyStrip(const SparseRows& sparse, const double* strip, Span out) {
  const Line d;
  const std::size_t w = hn::Lanes(d);
  for (std::size_t i = 0; i < out.size() / kStripe; ++i) {
    const std::span<const SparseRows::Entry> entries = sparse.row(i);
    for (std::size_t c = 0; c < kStripe; c += 2 * w) {
      auto s0 = hn::Zero(d), s1 = s0;
      for (const SparseRows::Entry& entry : entries) {
        const auto factor = hn::Set(d, entry.value);
        const double* from = strip + entry.column * kStripe + c;
        s0 = hn::MulAdd(factor, hn::LoadU(d, from), s0);
        s1 = hn::MulAdd(factor, hn::LoadU(d, from + w), s1);
      }
      hn::StoreU(s0, d, &out[i * kStripe + c]);
      hn::StoreU(s1, d, &out[i * kStripe + c + w]);
    }
  }
}

}  // namespace dcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dcsweep {

HWY_EXPORT(MultiplyTile);
HWY_EXPORT(MultiplyStrip);

void multiply_tile(const TileProduct& product) { HWY_DYNAMIC_DISPATCH(MultiplyTile)(product); }

void multiply_strip(const SparseRows& sparse, ConstSpan strip, Span out) {
  HWY_DYNAMIC_DISPATCH(MultiplyStrip)(sparse, strip.data(), out);
}

}  // namespace dcsweep
#endif
