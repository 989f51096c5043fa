#include "regions/assignment/assignment_kernels.hpp"

#include <algorithm>
#include <bit>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "regions/assignment/assignment_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dcsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// The least of the vectors that `at(d, j)` gives. The last vector overlaps the one before it
/// instead of leaving a scalar tail, so `at` must give the same result when called twice.
template <class D, class At>
HWY_INLINE Least LeastOf(D d, std::size_t size, const At& at) {
  const std::size_t w = hn::Lanes(d);
  auto least0 = hn::Set(d, std::numeric_limits<double>::infinity()), least1 = least0;
  auto where0 = hn::Zero(d), where1 = where0, here = where0;
  const auto stride = hn::Set(d, static_cast<double>(2 * w));
  std::size_t j = 0;
  for (; j + 2 * w <= size; j += 2 * w) {
    const auto v0 = at(d, j), v1 = at(d, j + w);
    where0 = hn::IfThenElse(hn::Lt(v0, least0), here, where0);
    where1 = hn::IfThenElse(hn::Lt(v1, least1), here, where1);
    least0 = hn::Min(v0, least0);
    least1 = hn::Min(v1, least1);
    here = hn::Add(here, stride);
  }
  for (; j < size; j += w) {
    const std::size_t start = std::min(j, size - w);
    const auto v = at(d, start);
    where0 = hn::IfThenElse(hn::Lt(v, least0), hn::Set(d, static_cast<double>(start)), where0);
    least0 = hn::Min(v, least0);
  }
  const auto least = hn::MinOfLanes(d, hn::Min(least0, least1));
  const auto none = hn::Set(d, static_cast<double>(size - 1));
  where0 = hn::IfThenElse(hn::Eq(least0, least), hn::Add(where0, hn::Iota(d, 0)), none);
  where1 = hn::IfThenElse(hn::Eq(least1, least), hn::Add(where1, hn::Iota(d, w)), none);
  const double where = hn::GetLane(hn::MinOfLanes(d, hn::Min(where0, where1)));
  return {hn::GetLane(least), static_cast<std::size_t>(static_cast<int>(where))};
}

/// A short row stays in registers, and a comparison finds the position sooner than a second
/// reduction does. A search waits for that in every scan.
template <std::size_t kVectors, class At>
HWY_INLINE Least LeastOfFew(std::size_t size, const At& at) {
  const hn::CappedTag<double, 8> d;
  const std::size_t w = hn::Lanes(d);
  if constexpr (kVectors > 1) {
    if (size <= (kVectors - 1) * w) return LeastOfFew<kVectors - 1>(size, at);
  }
  const auto start = [&](std::size_t k) { return k + 1 < kVectors ? k * w : size - w; };
  hn::Vec<decltype(d)> v[kVectors];
#pragma GCC unroll 8
  for (std::size_t k = 0; k < kVectors; ++k) v[k] = at.peek(d, start(k));
  auto least = v[0];
#pragma GCC unroll 8
  for (std::size_t k = 0; k < kVectors; ++k) {
    at.keep(d, start(k), v[k]);
    least = hn::Min(v[k], least);
  }
  least = hn::MinOfLanes(d, least);
  std::uint64_t equal = std::uint64_t{1} << (size - 1);
#pragma GCC unroll 8
  for (std::size_t k = 0; k < kVectors; ++k) {
    std::uint8_t bits[8];
    hn::StoreMaskBits(d, hn::Eq(v[k], least), bits);
    equal |= std::uint64_t{bits[0]} << start(k);
  }
  return {hn::GetLane(least), static_cast<std::size_t>(std::countr_zero(equal))};
}

template <class At>
HWY_INLINE Least LeastOf(std::size_t size, const At& at) {
  const hn::ScalableTag<double> d;
  const std::size_t w = hn::Lanes(hn::CappedTag<double, 8>());
  if (size >= w && size <= 8 * w) return LeastOfFew<8>(size, at);
  if (size >= hn::Lanes(d)) return LeastOf(d, size, at);
  return LeastOf(hn::CappedTag<double, 1>(), size, at);
}

struct Reduced {
  const double* costs;
  const double* prices;

  template <class D>
  HWY_INLINE auto operator()(D d, std::size_t j) const {
    return hn::Sub(hn::LoadU(d, costs + j), hn::LoadU(d, prices + j));
  }
  template <class D>
  HWY_INLINE auto peek(D d, std::size_t j) const {
    return (*this)(d, j);
  }
  template <class D>
  HWY_INLINE void keep(D /*d*/, std::size_t /*j*/, hn::Vec<D> /*v*/) const {}
};

struct Relaxed {
  Reduced reduced;
  double offset;
  double* distances;

  template <class D>
  HWY_INLINE auto operator()(D d, std::size_t j) const {
    const auto v = peek(d, j);
    keep(d, j, v);
    return v;
  }
  /// The two halves of that call.
  template <class D>
  HWY_INLINE auto peek(D d, std::size_t j) const {
    return hn::Min(hn::Add(reduced(d, j), hn::Set(d, offset)), hn::LoadU(d, distances + j));
  }
  template <class D>
  HWY_INLINE void keep(D d, std::size_t j, hn::Vec<D> v) const {
    hn::StoreU(v, d, distances + j);
  }
};

using Line = hn::CappedTag<double, kBlocksAtOnce>;

/// The least of the `size` vectors' entries that `at(j)` gives, in every lane.
template <class At>
HWY_INLINE auto LeastValue(std::size_t size, const At& at) {
  const Line d;
  auto least = at(0);
  for (std::size_t j = hn::Lanes(d); j < size; j += hn::Lanes(d)) least = hn::Min(at(j), least);
  return hn::MinOfLanes(d, least);
}

struct Plain {
  const double* values;

  HWY_INLINE auto operator()(std::size_t j) const { return hn::LoadU(Line(), values + j); }
};

/// Reads one entry as infinity. Storing that first would stall the loads.
struct AllBut {
  Plain plain;
  double position;

  HWY_INLINE auto operator()(std::size_t j) const {
    const Line d;
    const auto here = hn::Eq(hn::Iota(d, 0), hn::Set(d, position - static_cast<double>(j)));
    return hn::IfThenElse(here, hn::Set(d, std::numeric_limits<double>::infinity()), plain(j));
  }
};

/// The first position of `value`, or else 0. It branches only once in 64 entries.
HWY_INLINE std::size_t PositionOf(hn::Vec<Line> value, const double* values, std::size_t size) {
  const Line d;
  for (std::size_t first = 0; first < size; first += 64) {
    std::uint64_t equal = 0;
    for (std::size_t k = 0; k < std::min<std::size_t>(64, size - first); k += hn::Lanes(d)) {
      std::uint8_t bits[8];
      hn::StoreMaskBits(d, hn::Eq(hn::LoadU(d, values + first + k), value), bits);
      equal |= std::uint64_t{bits[0]} << k;
    }
    if (equal != 0) return first + std::countr_zero(equal);
  }
  return 0;
}

void BlockMinima(const double* keys, Span minima) {
  for (std::size_t b = 0; b < minima.size(); ++b) {
    minima[b] = hn::GetLane(LeastValue(kBlock, Plain{keys + b * kBlock}));
  }
}

Least PopLeast(double* keys, Span minima) {
  const auto least = LeastValue(minima.size(), Plain{minima.data()});
  const std::size_t b = PositionOf(least, minima.data(), minima.size());
  double* block = keys + b * kBlock;
  const std::size_t k = PositionOf(least, block, kBlock);
  minima[b] = hn::GetLane(LeastValue(kBlock, AllBut{{block}, static_cast<double>(k)}));
  block[k] = std::numeric_limits<double>::infinity();
  return {hn::GetLane(least), b * kBlock + k};
}

Least LeastReduced(const double* costs, const double* prices, std::size_t size) {
  return LeastOf(size, Reduced{costs, prices});
}

Least Relax(const double* costs, const double* prices, double offset, double* distances,
            std::size_t size) {
  return LeastOf(size, Relaxed{{costs, prices}, offset, distances});
}

void LowerBounds(const double* costs, double potential, double* bounds, std::size_t size) {
  const hn::ScalableTag<double> d;
  const std::size_t w = hn::Lanes(d);
  const auto u = hn::Set(d, potential);
  std::size_t j = 0;
#pragma GCC unroll 2
  for (; j + w <= size; j += w) {
    hn::StoreU(hn::Min(hn::Sub(hn::LoadU(d, costs + j), u), hn::LoadU(d, bounds + j)), d,
               bounds + j);
  }
  for (; j < size; ++j) bounds[j] = std::min(bounds[j], costs[j] - potential);
}

/// Four rows at a time, so that one's reduction need not wait for another's.
template <class D>
HWY_INLINE void ReduceRowsBy(D d, const double* costs, ConstSpan prices, double* potentials,
                             double* bounds) {
  const std::size_t n = prices.size();
  const std::size_t w = hn::Lanes(d);
  const std::size_t last = n - w;
  auto last_bounds = hn::LoadU(d, bounds + last);
  for (std::size_t first = 0; first < n; first += 4) {
    const double* rows[4];
    hn::Vec<D> least[4];
    for (std::size_t r = 0; r < 4; ++r) {
      rows[r] = costs + std::min(first + r, n - 1) * n;
      least[r] = Reduced{rows[r], prices.data()}(d, last);
    }
    for (std::size_t j = 0; j < last; j += w) {
      for (std::size_t r = 0; r < 4; ++r) {
        least[r] = hn::Min(Reduced{rows[r], prices.data()}(d, j), least[r]);
      }
    }
    for (std::size_t r = 0; r < 4; ++r) {
      least[r] = hn::MinOfLanes(d, least[r]);
      potentials[std::min(first + r, n - 1)] = hn::GetLane(least[r]);
      last_bounds = hn::Min(hn::Sub(hn::LoadU(d, rows[r] + last), least[r]), last_bounds);
    }
    for (std::size_t j = 0; j < last; j += w) {
      auto bound = hn::LoadU(d, bounds + j);
      for (std::size_t r = 0; r < 4; ++r) {
        bound = hn::Min(hn::Sub(hn::LoadU(d, rows[r] + j), least[r]), bound);
      }
      hn::StoreU(bound, d, bounds + j);
    }
  }
  hn::StoreU(last_bounds, d, bounds + last);
}

void ReduceRows(const double* costs, ConstSpan prices, double* potentials, double* bounds) {
  const hn::ScalableTag<double> d;
  if (prices.size() >= hn::Lanes(d)) return ReduceRowsBy(d, costs, prices, potentials, bounds);
  ReduceRowsBy(hn::CappedTag<double, 1>(), costs, prices, potentials, bounds);
}

double RankedGroupMinimum(const double* costs, const double* prices, std::size_t size,
                          std::size_t rank) {
  double minima[kGroups];
  const hn::CappedTag<double, kGroups / 4> d;
  const std::size_t w = hn::Lanes(d);
  const Reduced reduced{costs, prices};
  for (std::size_t first = 0; first < kGroups; first += 4 * w) {
    auto m0 = hn::Set(d, std::numeric_limits<double>::infinity()), m1 = m0, m2 = m0, m3 = m0;
    for (std::size_t j = first; j < size / kGroups * kGroups; j += kGroups) {
      m0 = hn::Min(reduced(d, j), m0);
      m1 = hn::Min(reduced(d, j + w), m1);
      m2 = hn::Min(reduced(d, j + 2 * w), m2);
      m3 = hn::Min(reduced(d, j + 3 * w), m3);
    }
    hn::StoreU(m0, d, minima + first);
    hn::StoreU(m1, d, minima + first + w);
    hn::StoreU(m2, d, minima + first + 2 * w);
    hn::StoreU(m3, d, minima + first + 3 * w);
  }
  // Counting, unlike sorting, has no branch to mispredict.
  double ranked = std::numeric_limits<double>::infinity();
  for (const double candidate : minima) {
    std::size_t up_to = 0;
    for (std::size_t g = 0; g < kGroups; g += w) {
      up_to += hn::CountTrue(d, hn::Le(hn::LoadU(d, minima + g), hn::Set(d, candidate)));
    }
    const double options[2] = {ranked, std::min(ranked, candidate)};
    ranked = options[up_to > rank ? 1 : 0];
  }
  return ranked;
}

std::size_t CollectBelow(const double* costs, const double* prices, double bound, std::size_t j,
                         std::size_t end, std::span<int> columns) {
  const hn::CappedTag<double, 4> d;
  const std::size_t w = hn::Lanes(d);
  const Reduced reduced{costs, prices};
  std::size_t count = 0;
  for (; j + 64 <= end && count < columns.size(); j += 64) {
    std::uint64_t below = 0;
    for (std::size_t k = 0; k < 64; k += w) {
      std::uint8_t bits[8];
      hn::StoreMaskBits(d, hn::Lt(reduced(d, j + k), hn::Set(d, bound)), bits);
      below |= std::uint64_t{bits[0]} << k;
    }
    for (; below != 0 && count < columns.size(); below &= below - 1) {
      columns[count++] = static_cast<int>(j) + std::countr_zero(below);
    }
  }
  for (; j < end && count < columns.size(); ++j) {
    if (costs[j] - prices[j] < bound) columns[count++] = static_cast<int>(j);
  }
  return count;
}

double ReducedDot(const double* costs, const double* prices, double potential,
                  const double* weights, std::size_t size) {
  const hn::ScalableTag<double> d;
  const std::size_t w = hn::Lanes(d);
  const Reduced reduced{costs, prices};
  const auto u = hn::Set(d, potential);
  auto s0 = hn::Zero(d), s1 = s0;
  std::size_t j = 0;
  for (; j + 2 * w <= size; j += 2 * w) {
    s0 = hn::MulAdd(hn::Sub(reduced(d, j), u), hn::LoadU(d, weights + j), s0);
    s1 = hn::MulAdd(hn::Sub(reduced(d, j + w), u), hn::LoadU(d, weights + j + w), s1);
  }
  double sum = hn::GetLane(hn::SumOfLanes(d, hn::Add(s0, s1)));
  for (; j < size; ++j) sum += ((costs[j] - prices[j]) - potential) * weights[j];
  return sum;
}

}  // namespace dcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dcsweep {

HWY_EXPORT(LeastReduced);
HWY_EXPORT(Relax);
HWY_EXPORT(LowerBounds);
HWY_EXPORT(ReduceRows);
HWY_EXPORT(ReducedDot);
HWY_EXPORT(BlockMinima);
HWY_EXPORT(PopLeast);
HWY_EXPORT(RankedGroupMinimum);
HWY_EXPORT(CollectBelow);

void block_minima(ConstSpan keys, Span minima) {
  HWY_DYNAMIC_DISPATCH(BlockMinima)(keys.data(), minima);
}

Least pop_least(Span keys, Span minima) {
  return HWY_DYNAMIC_DISPATCH(PopLeast)(keys.data(), minima);
}

double ranked_group_minimum(ConstSpan costs, ConstSpan prices, std::size_t rank) {
  return HWY_DYNAMIC_DISPATCH(RankedGroupMinimum)(costs.data(), prices.data(), costs.size(), rank);
}

std::size_t collect_below(ConstSpan costs, ConstSpan prices, double bound, std::size_t from,
                          std::span<int> columns) {
  const auto collect = HWY_DYNAMIC_DISPATCH(CollectBelow);
  const std::size_t count =
      collect(costs.data(), prices.data(), bound, from, costs.size(), columns);
  return count + collect(costs.data(), prices.data(), bound, 0, from, columns.subspan(count));
}

Least least_reduced(ConstSpan costs, ConstSpan prices) {
  return HWY_DYNAMIC_DISPATCH(LeastReduced)(costs.data(), prices.data(), costs.size());
}

Least relax(ConstSpan costs, ConstSpan prices, double offset, Span distances) {
  return HWY_DYNAMIC_DISPATCH(Relax)(costs.data(), prices.data(), offset, distances.data(),
                                     costs.size());
}

void lower_bounds(ConstSpan costs, double potential, Span bounds) {
  HWY_DYNAMIC_DISPATCH(LowerBounds)(costs.data(), potential, bounds.data(), costs.size());
}

void reduce_rows(ConstSpan costs, ConstSpan prices, Span potentials, Span bounds) {
  HWY_DYNAMIC_DISPATCH(ReduceRows)(costs.data(), prices, potentials.data(), bounds.data());
}

double reduced_dot(ConstSpan costs, ConstSpan prices, double potential, ConstSpan weights) {
  return HWY_DYNAMIC_DISPATCH(ReducedDot)(costs.data(), prices.data(), potential, weights.data(),
                                          costs.size());
}

}  // namespace dcsweep
#endif
