#include "terms/convexify.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/eigenvalues.hpp"
#include "numeric/lanczos.hpp"
#include "terms/quadratic.hpp"

namespace dcsweep {
namespace {

/// Beyond this order, an accurate eigenvalue of a sparse matrix can cost more than the run.
constexpr std::size_t kLargestExactSparse = 1000;

/// A shift that is this many times a variable's curvature swamps half of its digits.
constexpr double kSwamping = 0x1p26;

/// DCA moves a variable with no curvature by its slope over the shift: here, a millionth a step.
constexpr double kSwampingOfSlope = 0x1p20;

bool is_only_estimated(const Quadratic& term) {
  return is_sparse(term) && term.linear.size() > kLargestExactSparse;
}

/// Gershgorin's discs bound the shift, and often show at once that none is needed.
double gershgorin_shift(const Quadratic& term) {
  double bound = 0;
  for (std::size_t i = 0; i < term.linear.size(); ++i) {
    double excess = 0;
    for_row(term, i, [&](std::size_t j, double x) { excess += j == i ? -x : std::abs(x); });
    bound = std::max(bound, excess);
  }
  return bound;
}

Spectrum estimated_spectrum(const Quadratic& term) {
  return spectrum_of(term.linear.size(), [&](ConstSpan x, Span out) { multiply(term, x, out); });
}

bool is_convex(const Spectrum& spectrum) { return spectrum.least >= -1e-12 * spectrum.most; }

double refined_least_eigenvalue(const Quadratic& term, const Spectrum& estimate) {
  const std::size_t n = term.linear.size();
  const double size = 1.1 * std::max(-estimate.least, estimate.most);
  const auto product = [&](ConstSpan x, Span out) {
    multiply(term, x, out);
    scale(-1 / size, out);
  };
  const auto entries = [&] {
    std::vector<double> all(n * n);
    for (std::size_t i = 0; i < n; ++i) {
      for_row(term, i, [&](std::size_t j, double entry) { all[i * n + j] = -entry / size; });
    }
    return all;
  };
  const double tolerance = std::max(1e-5 * -estimate.least / size, 1e-14);
  return std::min(-size * largest_eigenpair({n, product, entries}, tolerance).value,
                  estimate.least);
}

/// Sizes d for which each row of Q_ij / (d_i d_j) has a largest entry near one, or zero for an
/// empty row (Ruiz, A scaling algorithm to equilibrate both rows and columns norms in matrices,
/// 2001).
std::vector<double> equilibrating_sizes(const Quadratic& term) {
  const std::size_t n = term.linear.size();
  std::vector<double> sizes(n, 1.0);
  std::vector<double> largest(n);
  for (int pass = 0; pass < 30; ++pass) {
    for (std::size_t i = 0; i < n; ++i) {
      double most = 0;
      for_row(term, i,
              [&](std::size_t j, double x) { most = std::max(most, std::abs(x) / sizes[j]); });
      largest[i] = most / sizes[i];
    }
    for (std::size_t i = 0; i < n; ++i) sizes[i] *= largest[i] > 0 ? std::sqrt(largest[i]) : 1;
    if (std::ranges::all_of(largest, [](double x) { return x == 0 || (x > 0.5 && x < 2); })) break;
  }
  // Powers of two scale without rounding, and are the same on every CPU.
  for (std::size_t i = 0; i < n; ++i) {
    sizes[i] = largest[i] > 0 ? std::exp2(std::round(std::log2(sizes[i]))) : 0;
  }
  return sizes;
}

Quadratic divided_by_sizes(Quadratic term, ConstSpan sizes) {
  auto entry = term.matrix.begin();
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    for_row(term, i,
            [&](std::size_t j, double x) { *entry++ = x == 0 ? 0 : x / sizes[i] / sizes[j]; });
  }
  return term;
}

bool swamps(double shift, ConstSpan sizes, ConstSpan slopes) {
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const double limit =
        sizes[i] > 0 ? kSwamping * sizes[i] * sizes[i] : kSwampingOfSlope * std::abs(slopes[i]);
    if (limit > 0 && shift > limit) return true;
  }
  return false;
}

}  // namespace

bool needs_shifts_by_variable(const Quadratic& term, std::optional<double> shift) {
  // The bound spares most matrices their eigenvalue.
  const double most = shift ? *shift : 1.01 * gershgorin_shift(term);
  if (most == 0) return false;
  const std::vector<double> sizes = equilibrating_sizes(term);
  return swamps(most, sizes, term.linear) &&
         (shift || swamps(convexifying_shift(term), sizes, term.linear));
}

bool rounds_diagonal(const Quadratic& term, double shift) {
  bool found = false;
  for (std::size_t i = 0; i < term.linear.size(); ++i) {
    for_row(term, i, [&](std::size_t j, double x) {
      found = found || (j == i && x != 0 && shift > kSwamping * std::abs(x));
    });
  }
  return found;
}

bool departs_from_estimate(const Quadratic& term) {
  return !is_only_estimated(term) && convexifying_shift(term) != estimated_shift(term);
}

double convexifying_shift(const Quadratic& term) {
  if (is_only_estimated(term)) return estimated_shift(term);
  if (gershgorin_shift(term) == 0) return 0;
  const Spectrum estimate = estimated_spectrum(term);
  return is_convex(estimate) ? 0 : shift_above(refined_least_eigenvalue(term, estimate));
}

double estimated_shift(const Quadratic& term) {
  const double bound = gershgorin_shift(term);
  if (bound == 0) return 0;
  const Spectrum estimate = estimated_spectrum(term);
  return is_convex(estimate) ? 0 : std::min(bound, rounded_up_to_8_bits(-1.01 * estimate.least));
}

std::vector<double> shifts_by_variable(const Quadratic& term, double shift, ConstSpan slopes) {
  std::vector<double> shifts(term.linear.size(), shift);
  if (shift == 0) return shifts;
  const std::vector<double> sizes = equilibrating_sizes(term);
  if (!swamps(shift, sizes, slopes)) return shifts;
  const double scaled_shift = convexifying_shift(divided_by_sizes(term, sizes));
  std::ranges::transform(sizes, shifts.begin(),
                         [&](double size) { return scaled_shift * size * size; });
  return shifts;
}

}  // namespace dcsweep
