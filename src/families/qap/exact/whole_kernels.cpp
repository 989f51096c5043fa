#include "families/qap/exact/whole_kernels.hpp"

#include <algorithm>

#include "numeric/parallel.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "families/qap/exact/whole_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dcsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Words = hn::CappedTag<std::int32_t, kStripe>;

HWY_INLINE auto Widened(const std::int16_t* from) {
  return hn::PromoteTo(Words(), hn::LoadU(hn::Rebind<std::int16_t, Words>(), from));
}

HWY_INLINE void StorePair(hn::Vec<Words> low, hn::Vec<Words> high, std::int32_t* to) {
  const Words d;
  hn::StoreU(hn::Or(hn::And(low, hn::Set(d, 0xffff)), hn::ShiftLeft<16>(high)), d, to);
}

void PackPairs(std::span<const RowDifference> rows, std::size_t first, std::size_t width,
               std::int32_t* pairs) {
  for (std::size_t k = 0; k < rows.size(); k += 2) {
    const RowDifference low = rows[k], high = rows[k + 1];
    for (std::size_t j = first; j < first + width; j += hn::Lanes(Words())) {
      StorePair(hn::Sub(Widened(low.plus + j), Widened(low.minus + j)),
                hn::Sub(Widened(high.plus + j), Widened(high.minus + j)), pairs + (j - first));
    }
    pairs += width;
  }
}

void PackStrip(const std::int16_t* strip, std::span<const std::uint32_t> chosen,
               std::int32_t* pairs) {
  for (std::size_t k = 0; k < chosen.size(); k += 2, pairs += kStripe) {
    for (std::size_t j = 0; j < kStripe; j += hn::Lanes(Words())) {
      StorePair(Widened(strip + chosen[k] * kStripe + j),
                Widened(strip + chosen[k + 1] * kStripe + j), pairs + j);
    }
  }
}

/// sum + the products of the low halves + those of the high halves
HWY_INLINE auto MulAddPairs(hn::Vec<Words> a, hn::Vec<Words> b, hn::Vec<Words> sum) {
  const Words d;
#if HWY_TARGET == HWY_SCALAR
  const auto low = [](auto v) { return hn::ShiftRight<16>(hn::ShiftLeft<16>(v)); };
  const auto high = hn::Mul(hn::ShiftRight<16>(a), hn::ShiftRight<16>(b));
  (void)d;
  return hn::Add(sum, hn::Add(hn::Mul(low(a), low(b)), high));
#else
  const hn::Repartition<std::int16_t, Words> halves;
  auto second = hn::Zero(d);
  const auto first = hn::ReorderWidenMulAccumulate(d, hn::BitCast(halves, a),
                                                   hn::BitCast(halves, b), hn::Zero(d), second);
  return hn::Add(sum, hn::RearrangeToOddPlusEven(first, second));
#endif
}

/// The sums for so many rows and vectors nearly fill the registers.
constexpr std::size_t kPatchRows = 4;
constexpr std::size_t kPatchVectors = HWY_ARCH_X86 && HWY_TARGET > HWY_AVX3 ? 2 : 4;

template <std::size_t kVectors>
HWY_INLINE std::size_t MultiplyPatches(const std::int32_t* left, const std::int32_t* right,
                                       std::size_t depth, std::size_t width, std::int32_t* out) {
  const Words d;
  const std::size_t w = hn::Lanes(d);
  for (std::size_t row = 0; row < kStripe; row += kPatchRows) {
    hn::Vec<Words> sums[kPatchRows][kVectors];
#pragma GCC unroll 8
    for (auto& line : sums) std::fill_n(line, kVectors, hn::Zero(d));
    for (std::size_t k = 0; k < depth; ++k) {
#pragma GCC unroll 8
      for (std::size_t r = 0; r < kPatchRows; ++r) {
        const auto factor = hn::Set(d, left[k * kStripe + row + r]);
#pragma GCC unroll 4
        for (std::size_t v = 0; v < kVectors; ++v) {
          sums[r][v] = MulAddPairs(factor, hn::LoadU(d, right + k * width + v * w), sums[r][v]);
        }
      }
    }
#pragma GCC unroll 8
    for (std::size_t r = 0; r < kPatchRows; ++r) {
#pragma GCC unroll 4
      for (std::size_t v = 0; v < kVectors; ++v) {
        hn::StoreU(sums[r][v], d, out + (row + r) * width + v * w);
      }
    }
  }
  return kVectors * w;
}

void MultiplyPairs(const std::int32_t* left, const std::int32_t* right, std::size_t depth,
                   std::size_t width, std::int32_t* out) {
  for (std::size_t j = 0; j < width;) {
    const std::size_t vectors = (width - j) / hn::Lanes(Words());
    if (vectors >= kPatchVectors) {
      j += MultiplyPatches<kPatchVectors>(left, right + j, depth, width, out + j);
    } else if (vectors >= 2) {
      j += MultiplyPatches<2>(left, right + j, depth, width, out + j);
    } else {
      j += MultiplyPatches<1>(left, right + j, depth, width, out + j);
    }
  }
}

void AddWhole(const std::int32_t* a, const std::int32_t* b, std::span<std::int32_t> out) {
  const auto add = [=](auto d, std::size_t j) HWY_ATTR {
    const auto other = b != nullptr ? hn::LoadU(d, b + j) : hn::Zero(d);
    hn::StoreU(hn::Add(hn::LoadU(d, a + j), other), d, &out[j]);
  };
  const std::size_t w = hn::Lanes(Words());
  if (out.size() < w) {
    for (std::size_t j = 0; j < out.size(); ++j) add(hn::CappedTag<std::int32_t, 1>(), j);
    return;
  }
  for (std::size_t j = 0; j + w < out.size(); j += w) add(Words(), j);
  add(Words(), out.size() - w);
}

/// Transposing squares of four is several times as fast as the instruction that gathers.
void AddGathered(const std::int32_t* a, std::span<const std::int32_t* const> b,
                 const std::int32_t* group, std::span<const std::uint32_t> index,
                 std::int32_t* out) {
  const std::size_t n = index.size();
  std::size_t j = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::FixedTag<std::int32_t, kGroup> d;
  const std::size_t whole = b.size() == kGroup ? n / kGroup * kGroup : 0;
  const std::int32_t* rows[kGroup] = {};
  std::ranges::copy(b, rows);
  for (; j < whole; j += kGroup) {
    const auto column = [&](std::size_t k)
                            HWY_ATTR { return hn::LoadU(d, group + index[j + k] * kGroup); };
    const auto store = [&](std::size_t r, auto v) HWY_ATTR {
      const auto sum = hn::Add(hn::LoadU(d, a + r * n + j), hn::LoadU(d, rows[r] + j));
      hn::StoreU(hn::Add(sum, v), d, out + r * n + j);
    };
    const auto c0 = column(0), c1 = column(1), c2 = column(2), c3 = column(3);
    const auto low02 = hn::InterleaveLower(d, c0, c2), high02 = hn::InterleaveUpper(d, c0, c2);
    const auto low13 = hn::InterleaveLower(d, c1, c3), high13 = hn::InterleaveUpper(d, c1, c3);
    store(0, hn::InterleaveLower(d, low02, low13));
    store(1, hn::InterleaveUpper(d, low02, low13));
    store(2, hn::InterleaveLower(d, high02, high13));
    store(3, hn::InterleaveUpper(d, high02, high13));
  }
#endif
  for (; j < n; ++j) {
    for (std::size_t r = 0; r < b.size(); ++r) {
      out[r * n + j] = a[r * n + j] + b[r][j] + group[index[j] * kGroup + r];
    }
  }
}

template <class D>
HWY_INLINE auto Entries(D d, const WholeSum& sum, std::size_t i) {
  const hn::Rebind<std::int32_t, D> words;
  const auto plus = hn::PromoteTo(d, hn::LoadU(words, sum.plus + i));
  const auto factor = hn::Set(d, sum.factor);
  if (sum.minus != nullptr) {
    return hn::Mul(factor, hn::Sub(plus, hn::PromoteTo(d, hn::LoadU(words, sum.minus + i))));
  }
  return hn::MulAdd(factor, plus,
                    hn::Mul(hn::Set(d, sum.dense_factor), hn::LoadU(d, sum.dense + i)));
}

/// An entry rounds alike in a vector and in the tail, so it does not matter where a share ends.
void AddWholeSum(double step, WholeSum sum, std::size_t i, std::size_t end, double* y, double* z) {
  const auto add = [&](auto d) HWY_ATTR {
    const auto factor = hn::Set(d, step);
    for (; i + hn::Lanes(d) <= end; i += hn::Lanes(d)) {
      const auto entries = Entries(d, sum, i);
      const auto new_y = hn::MulAdd(factor, entries, hn::LoadU(d, y + i));
      if (z != nullptr) hn::StoreU(hn::MulAdd(factor, entries, hn::LoadU(d, z + i)), d, z + i);
      hn::StoreU(new_y, d, y + i);
    }
  };
  add(hn::ScalableTag<double>());
  add(hn::CappedTag<double, 1>());
}

double DotWholeSum(WholeSum sum, std::size_t i, std::size_t end, const double* x) {
  const hn::ScalableTag<double> d;
  const std::size_t w = hn::Lanes(d);
  auto s0 = hn::Zero(d), s1 = s0;
  for (; i + 2 * w <= end; i += 2 * w) {
    s0 = hn::MulAdd(Entries(d, sum, i), hn::LoadU(d, x + i), s0);
    s1 = hn::MulAdd(Entries(d, sum, i + w), hn::LoadU(d, x + i + w), s1);
  }
  double total = hn::GetLane(hn::SumOfLanes(d, hn::Add(s0, s1)));
  for (; i < end; ++i) total += sum[i] * x[i];
  return total;
}

}  // namespace dcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dcsweep {

HWY_EXPORT(PackPairs);
HWY_EXPORT(PackStrip);
HWY_EXPORT(MultiplyPairs);
HWY_EXPORT(AddWhole);
HWY_EXPORT(AddGathered);
HWY_EXPORT(AddWholeSum);
HWY_EXPORT(DotWholeSum);

void pack_pairs(std::span<const RowDifference> rows, std::size_t first, std::size_t width,
                std::int32_t* pairs) {
  HWY_DYNAMIC_DISPATCH(PackPairs)(rows, first, width, pairs);
}

void pack_strip(const std::int16_t* strip, std::span<const std::uint32_t> chosen,
                std::int32_t* pairs) {
  HWY_DYNAMIC_DISPATCH(PackStrip)(strip, chosen, pairs);
}

void multiply_pairs(const std::int32_t* left, const std::int32_t* right, std::size_t depth,
                    std::size_t width, std::int32_t* out) {
  HWY_DYNAMIC_DISPATCH(MultiplyPairs)(left, right, depth, width, out);
}

void add_whole(const std::int32_t* a, const std::int32_t* b, std::span<std::int32_t> out) {
  HWY_DYNAMIC_DISPATCH(AddWhole)(a, b, out);
}

void add_gathered(const std::int32_t* a, std::span<const std::int32_t* const> b,
                  const std::int32_t* group, std::span<const std::uint32_t> index,
                  std::int32_t* out) {
  HWY_DYNAMIC_DISPATCH(AddGathered)(a, b, group, index, out);
}

void add_whole_sum(double step, const WholeSum& sum, std::size_t begin, std::size_t end, double* y,
                   double* z) {
  HWY_DYNAMIC_DISPATCH(AddWholeSum)(step, sum, begin, end, y, z);
}

double dot_whole_sum(const WholeSum& sum, std::size_t begin, std::size_t end, const double* x) {
  return HWY_DYNAMIC_DISPATCH(DotWholeSum)(sum, begin, end, x);
}

}  // namespace dcsweep
#endif
