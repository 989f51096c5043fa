#include "numeric/lanczos.hpp"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "numeric/kernels.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

struct Tridiagonal {
  /// How many eigenvalues lie below x: the negative pivots of T - xI.
  std::size_t count_below(double x) const {
    std::size_t count = 0;
    double pivot = 1;
    for (std::size_t k = 0; k < diagonal.size(); ++k) {
      pivot = diagonal[k] - x - (k > 0 ? beside[k - 1] * (beside[k - 1] / pivot) : 0);
      count += pivot < 0 ? 1 : 0;
    }
    return count;
  }

  double eigenvalue(std::size_t rank) const {
    double low = -3 * size;
    double high = 3 * size;
    for (int halving = 0; halving < 60; ++halving) {
      const double middle = (low + high) / 2;
      (count_below(middle) > rank ? high : low) = middle;
    }
    return (low + high) / 2;
  }

  Spectrum ends() const { return {eigenvalue(0), eigenvalue(diagonal.size() - 1)}; }

  std::vector<double> diagonal;
  std::vector<double> beside;
  double size = 0;
};

/// Scaled first, so that the squares neither overflow nor vanish.
double normalise(Span x) {
  const double largest = largest_magnitude(x);
  if (!(largest > 1e-300)) return 0;
  scale(1 / largest, x);
  const double length = std::sqrt(dot(x, x));
  scale(1 / length, x);
  return largest * length;
}

}  // namespace

Spectrum spectrum_of(std::size_t n, const std::function<void(ConstSpan x, Span out)>& multiply) {
  std::vector<double> v = Random(1, Random::Stream::start, n).normals(n);
  std::vector<double> previous(n);
  std::vector<double> next(n);
  normalise(v);
  Tridiagonal t;
  Spectrum found;
  for (int step = 1; step <= 300; ++step) {
    multiply(v, next);
    t.diagonal.push_back(dot(v, next));
    add_scaled(-t.diagonal.back(), v, next);
    if (!t.beside.empty()) add_scaled(-t.beside.back(), previous, next);
    t.beside.push_back(normalise(next));
    t.size = std::max({t.size, std::abs(t.diagonal.back()), t.beside.back()});
    if (t.beside.back() <= 1e-14 * t.size) break;
    previous.swap(v);
    v.swap(next);
    if (step % 15 != 0) continue;
    const Spectrum before = std::exchange(found, t.ends());
    const auto is_settled = [&](double now, double then) {
      return std::abs(now - then) <= 1e-3 * std::abs(now) + 1e-13 * t.size;
    };
    if (is_settled(found.least, before.least) && is_settled(found.most, before.most)) break;
  }
  return t.ends();
}

}  // namespace dcsweep
