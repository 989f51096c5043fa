#include "families/qap/swaps/tabu_kernels.hpp"

#include <algorithm>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "families/qap/swaps/tabu_kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dcsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

/// Places are counted in Reals, which hold those of the largest QAP exactly.
template <std::size_t kTerms, class Real>
HWY_INLINE std::ptrdiff_t ChoosePair(const PairPass<Real> p) {
  constexpr Real kInfinity = std::numeric_limits<Real>::infinity();
  const hn::CappedTag<Real, kBand> d;
  const auto never = hn::Set(d, kInfinity);
  const auto now = hn::Set(d, p.now), aspiration = hn::Set(d, p.aspiration);
  auto least = never, where = never;
  for (std::size_t j = 0; j < p.n; j += hn::Lanes(d)) {
    hn::Vec<decltype(d)> u[kTerms], v[kTerms];
    for (std::size_t t = 0; t < kTerms; ++t) {
      u[t] = hn::LoadU(d, p.u[t] + j);
      v[t] = hn::LoadU(d, p.v[t] + j);
    }
    std::size_t place = place_of_pair(0, j);
    auto here = hn::Iota(d, static_cast<Real>(place));
    for (std::size_t i = 0; i + 1 < std::min(p.n, j + hn::Lanes(d)); ++i, place += kBand) {
      auto change = hn::LoadU(d, p.changes + place);
      for (std::size_t t = 0; t < kTerms; ++t) {
        change = hn::NegMulAdd(hn::Sub(hn::Set(d, p.u[t][i]), u[t]),
                               hn::Sub(hn::Set(d, p.v[t][i]), v[t]), change);
      }
      hn::StoreU(change, d, p.changes + place);
      const auto limit =
          hn::IfThenElse(hn::Lt(hn::LoadU(d, p.barred_until + place), now), never, aspiration);
      const auto offer = hn::IfThenElse(hn::Lt(change, limit), change, never);
      where = hn::IfThenElse(hn::Lt(offer, least), here, where);
      least = hn::Min(offer, least);
      here = hn::Add(here, hn::Set(d, static_cast<Real>(kBand)));
    }
  }
  where = hn::IfThenElse(hn::Eq(least, hn::MinOfLanes(d, least)), where, never);
  const Real place = hn::GetLane(hn::MinOfLanes(d, where));
  return place < kInfinity ? static_cast<std::ptrdiff_t>(place) : -1;
}

template <class Real>
HWY_INLINE void AddRankOne(const Real* u, const Real* v, std::size_t rows, std::size_t stride,
                           Real* matrix) {
  const hn::CappedTag<Real, kBand> d;
  for (std::size_t i = 0; i < rows; ++i, matrix += stride) {
    const auto factor = hn::Set(d, u[i]);
    for (std::size_t j = 0; j < stride; j += hn::Lanes(d)) {
      hn::StoreU(hn::MulAdd(factor, hn::LoadU(d, v + j), hn::LoadU(d, matrix + j)), d, matrix + j);
    }
  }
}

std::ptrdiff_t ChooseInFloats(const PairPass<float>& pass) {
  return pass.terms == 1 ? ChoosePair<1>(pass) : ChoosePair<2>(pass);
}

std::ptrdiff_t ChooseInDoubles(const PairPass<double>& pass) {
  return pass.terms == 1 ? ChoosePair<1>(pass) : ChoosePair<2>(pass);
}

void AddFloats(const float* u, const float* v, std::size_t rows, std::size_t stride,
               float* matrix) {
  AddRankOne(u, v, rows, stride, matrix);
}

void AddDoubles(const double* u, const double* v, std::size_t rows, std::size_t stride,
                double* matrix) {
  AddRankOne(u, v, rows, stride, matrix);
}

}  // namespace dcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dcsweep {

HWY_EXPORT(ChooseInFloats);
HWY_EXPORT(ChooseInDoubles);
HWY_EXPORT(AddFloats);
HWY_EXPORT(AddDoubles);

std::ptrdiff_t update_and_choose(const PairPass<float>& pass) {
  return HWY_DYNAMIC_DISPATCH(ChooseInFloats)(pass);
}

std::ptrdiff_t update_and_choose(const PairPass<double>& pass) {
  return HWY_DYNAMIC_DISPATCH(ChooseInDoubles)(pass);
}

void add_rank_one(const float* u, const float* v, std::size_t rows, std::size_t stride,
                  float* matrix) {
  HWY_DYNAMIC_DISPATCH(AddFloats)(u, v, rows, stride, matrix);
}

void add_rank_one(const double* u, const double* v, std::size_t rows, std::size_t stride,
                  double* matrix) {
  HWY_DYNAMIC_DISPATCH(AddDoubles)(u, v, rows, stride, matrix);
}

}  // namespace dcsweep
#endif
