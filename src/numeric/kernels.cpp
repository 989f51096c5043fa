#include "numeric/kernels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "numeric/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace dcsweep::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Tag = hn::ScalableTag<double>;

double Dot(const double* a, const double* b, std::size_t size) {
  const Tag d;
  const std::size_t w = hn::Lanes(d);
  auto s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0;
  std::size_t i = 0;
  for (; i + 4 * w <= size; i += 4 * w) {
    s0 = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), s0);
    s1 = hn::MulAdd(hn::LoadU(d, a + i + w), hn::LoadU(d, b + i + w), s1);
    s2 = hn::MulAdd(hn::LoadU(d, a + i + 2 * w), hn::LoadU(d, b + i + 2 * w), s2);
    s3 = hn::MulAdd(hn::LoadU(d, a + i + 3 * w), hn::LoadU(d, b + i + 3 * w), s3);
  }
  for (; i + w <= size; i += w) s0 = hn::MulAdd(hn::LoadU(d, a + i), hn::LoadU(d, b + i), s0);
  double sum = hn::GetLane(hn::SumOfLanes(d, hn::Add(hn::Add(s0, s1), hn::Add(s2, s3))));
  for (; i < size; ++i) sum += a[i] * b[i];
  return sum;
}

void AddScaled(double factor, const double* x, double* y, std::size_t size) {
  const Tag d;
  const std::size_t w = hn::Lanes(d);
  const auto f = hn::Set(d, factor);
  std::size_t i = 0;
#pragma GCC unroll 2
  for (; i + w <= size; i += w) {
    hn::StoreU(hn::MulAdd(f, hn::LoadU(d, x + i), hn::LoadU(d, y + i)), d, y + i);
  }
  for (; i < size; ++i) y[i] += factor * x[i];
}

void AddOuterProduct(double factor, ConstSpan u, ConstSpan v, double* matrix) {
  for (std::size_t i = 0; i < u.size(); ++i) {
    if (u[i] != 0) AddScaled(factor * u[i], v.data(), matrix + i * v.size(), v.size());
  }
}

void AddScaledToBoth(double factor, const double* x, double* y, double* z, std::size_t size) {
  const Tag d;
  const std::size_t w = hn::Lanes(d);
  const auto f = hn::Set(d, factor);
  std::size_t i = 0;
  for (; i + w <= size; i += w) {
    const auto v = hn::LoadU(d, x + i);
    const auto new_y = hn::MulAdd(f, v, hn::LoadU(d, y + i));
    hn::StoreU(hn::MulAdd(f, v, hn::LoadU(d, z + i)), d, z + i);
    hn::StoreU(new_y, d, y + i);
  }
  for (; i < size; ++i) {
    const double new_y = y[i] + factor * x[i];
    z[i] += factor * x[i];
    y[i] = new_y;
  }
}

void Scale(double factor, double* x, std::size_t size) {
  const Tag d;
  const std::size_t w = hn::Lanes(d);
  const auto f = hn::Set(d, factor);
  std::size_t i = 0;
#pragma GCC unroll 4
  for (; i + w <= size; i += w) hn::StoreU(hn::Mul(f, hn::LoadU(d, x + i)), d, x + i);
  for (; i < size; ++i) x[i] *= factor;
}

void Combine(std::span<const Summand> summands, double* out, std::size_t size) {
  const Tag d;
  const std::size_t w = hn::Lanes(d);
  std::size_t i = 0;
  for (; i + 4 * w <= size; i += 4 * w) {
    auto s0 = hn::Zero(d), s1 = s0, s2 = s0, s3 = s0;
    for (const Summand& summand : summands) {
      const auto f = hn::Set(d, summand.factor);
      const double* x = summand.data + i;
      s0 = hn::MulAdd(f, hn::LoadU(d, x), s0);
      s1 = hn::MulAdd(f, hn::LoadU(d, x + w), s1);
      s2 = hn::MulAdd(f, hn::LoadU(d, x + 2 * w), s2);
      s3 = hn::MulAdd(f, hn::LoadU(d, x + 3 * w), s3);
    }
    hn::StoreU(s0, d, out + i);
    hn::StoreU(s1, d, out + i + w);
    hn::StoreU(s2, d, out + i + 2 * w);
    hn::StoreU(s3, d, out + i + 3 * w);
  }
  for (; i + w <= size; i += w) {
    auto sum = hn::Zero(d);
    for (const Summand& summand : summands) {
      sum = hn::MulAdd(hn::Set(d, summand.factor), hn::LoadU(d, summand.data + i), sum);
    }
    hn::StoreU(sum, d, out + i);
  }
  for (; i < size; ++i) {
    double sum = 0;
    for (const Summand& summand : summands) sum += summand.factor * summand.data[i];
    out[i] = sum;
  }
}

double LargestMagnitude(const double* x, std::size_t size) {
  const Tag d;
  auto most = hn::Zero(d);
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= size; i += hn::Lanes(d)) {
    const auto magnitude = hn::Abs(hn::LoadU(d, x + i));
    most = hn::IfThenElse(hn::Gt(magnitude, most), magnitude, most);
  }
  double largest = hn::GetLane(hn::MaxOfLanes(d, most));
  for (; i < size; ++i) largest = std::max(largest, std::abs(x[i]));
  return largest;
}

bool IsWhole(const double* x, std::size_t size) {
  const Tag d;
  std::size_t i = 0;
  for (; i + hn::Lanes(d) <= size; i += hn::Lanes(d)) {
    const auto v = hn::LoadU(d, x + i);
    if (!hn::AllTrue(d, hn::Eq(hn::Round(v), v))) return false;
  }
  while (i < size && x[i] == std::rint(x[i])) ++i;
  return i == size;
}

std::size_t PositionOfLeast(const double* x, std::size_t size) {
  const Tag d;
  const std::size_t w = hn::Lanes(d);
  auto m0 = hn::Set(d, std::numeric_limits<double>::infinity()), m1 = m0;
  std::size_t i = 0;
  for (; i + 4 * w <= size; i += 4 * w) {
    m0 = hn::Min(m0, hn::Min(hn::LoadU(d, x + i), hn::LoadU(d, x + i + w)));
    m1 = hn::Min(m1, hn::Min(hn::LoadU(d, x + i + 2 * w), hn::LoadU(d, x + i + 3 * w)));
  }
  double least = hn::GetLane(hn::MinOfLanes(d, hn::Min(m0, m1)));
  for (; i < size; ++i) least = std::min(least, x[i]);

  const auto target = hn::Set(d, least);
  for (i = 0; i + 4 * w <= size; i += 4 * w) {
    const auto low = hn::Min(hn::Min(hn::LoadU(d, x + i), hn::LoadU(d, x + i + w)),
                             hn::Min(hn::LoadU(d, x + i + 2 * w), hn::LoadU(d, x + i + 3 * w)));
    if (!hn::AllFalse(d, hn::Eq(low, target))) break;
  }
  while (i < size && x[i] != least) ++i;
  return i < size ? i : 0;
}

std::size_t NextAtLeast(const double* x, std::size_t size, std::size_t i, double bound) {
  const Tag d;
  const std::size_t w = hn::Lanes(d);
  const auto b = hn::Set(d, bound);
  for (; i + w <= size; i += w) {
    const auto lane = hn::FindFirstTrue(d, hn::Ge(hn::Abs(hn::LoadU(d, x + i)), b));
    if (lane >= 0) return i + static_cast<std::size_t>(lane);
  }
  while (i < size && !(std::abs(x[i]) >= bound)) ++i;
  return i;
}

void AddTransposed(const double* in, std::size_t in_stride, double* out, std::size_t out_stride,
                   std::size_t rows, std::size_t columns) {
  std::size_t tiled_rows = 0;
  std::size_t tiled_columns = 0;
#if HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2
  const hn::FixedTag<double, 4> d;
  tiled_rows = rows / 4 * 4;
  tiled_columns = columns / 4 * 4;
  // Strips of eight rows read whole cache lines of `in`.
  for (std::size_t strip = 0; strip < tiled_rows; strip += 8) {
    for (std::size_t c = 0; c < tiled_columns; c += 4) {
      for (std::size_t r = strip; r < std::min(strip + 8, tiled_rows); r += 4) {
        const double* from = in + c * in_stride + r;
        const auto v0 = hn::LoadU(d, from), v1 = hn::LoadU(d, from + in_stride);
        const auto v2 = hn::LoadU(d, from + 2 * in_stride), v3 = hn::LoadU(d, from + 3 * in_stride);
        const auto even01 = hn::InterleaveLower(d, v0, v1), odd01 = hn::InterleaveUpper(d, v0, v1);
        const auto even23 = hn::InterleaveLower(d, v2, v3), odd23 = hn::InterleaveUpper(d, v2, v3);
        double* to = out + r * out_stride + c;
        hn::StoreU(hn::Add(hn::LoadU(d, to), hn::ConcatLowerLower(d, even23, even01)), d, to);
        to += out_stride;
        hn::StoreU(hn::Add(hn::LoadU(d, to), hn::ConcatLowerLower(d, odd23, odd01)), d, to);
        to += out_stride;
        hn::StoreU(hn::Add(hn::LoadU(d, to), hn::ConcatUpperUpper(d, even23, even01)), d, to);
        to += out_stride;
        hn::StoreU(hn::Add(hn::LoadU(d, to), hn::ConcatUpperUpper(d, odd23, odd01)), d, to);
      }
    }
  }
#endif
  for (std::size_t r = 0; r < rows; ++r) {
    for (std::size_t c = r < tiled_rows ? tiled_columns : 0; c < columns; ++c) {
      out[r * out_stride + c] += in[c * in_stride + r];
    }
  }
}

}  // namespace dcsweep::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace dcsweep {

HWY_EXPORT(Dot);
HWY_EXPORT(AddScaled);
HWY_EXPORT(AddScaledToBoth);
HWY_EXPORT(AddOuterProduct);
HWY_EXPORT(Scale);
HWY_EXPORT(Combine);
HWY_EXPORT(LargestMagnitude);
HWY_EXPORT(IsWhole);
HWY_EXPORT(PositionOfLeast);
HWY_EXPORT(NextAtLeast);
HWY_EXPORT(AddTransposed);

double dot(ConstSpan a, ConstSpan b) {
  return HWY_DYNAMIC_DISPATCH(Dot)(a.data(), b.data(), a.size());
}

void add_scaled(double factor, ConstSpan x, Span y) {
  HWY_DYNAMIC_DISPATCH(AddScaled)(factor, x.data(), y.data(), y.size());
}

void add_scaled_to_both(double factor, ConstSpan x, Span y, Span z) {
  HWY_DYNAMIC_DISPATCH(AddScaledToBoth)(factor, x.data(), y.data(), z.data(), y.size());
}

void scale(double factor, Span x) { HWY_DYNAMIC_DISPATCH(Scale)(factor, x.data(), x.size()); }

void combine(std::span<const Summand> summands, Span out) {
  HWY_DYNAMIC_DISPATCH(Combine)(summands, out.data(), out.size());
}

void add_outer_product(double factor, ConstSpan u, ConstSpan v, Span matrix) {
  HWY_DYNAMIC_DISPATCH(AddOuterProduct)(factor, u, v, matrix.data());
}

double largest_magnitude(ConstSpan x) {
  return HWY_DYNAMIC_DISPATCH(LargestMagnitude)(x.data(), x.size());
}

bool is_whole(ConstSpan x) { return HWY_DYNAMIC_DISPATCH(IsWhole)(x.data(), x.size()); }

std::size_t position_of_least(ConstSpan x) {
  return HWY_DYNAMIC_DISPATCH(PositionOfLeast)(x.data(), x.size());
}

std::size_t next_at_least(ConstSpan x, std::size_t from, double bound) {
  return HWY_DYNAMIC_DISPATCH(NextAtLeast)(x.data(), x.size(), from, bound);
}

void add_transposed(const double* in, std::size_t in_stride, double* out, std::size_t out_stride,
                    std::size_t rows, std::size_t columns) {
  HWY_DYNAMIC_DISPATCH(AddTransposed)(in, in_stride, out, out_stride, rows, columns);
}

}  // namespace dcsweep
#endif
