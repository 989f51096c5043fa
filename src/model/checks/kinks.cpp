#include "model/checks/kinks.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <exception>
#include <limits>
#include <vector>

#include "base/callback_error.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// The shortest piece of the segment that is looked at.
constexpr double kFinest = 0x1p-36;

class KinkSearch {
 public:
  KinkSearch(const Function& function, ConstSpan from, ConstSpan toward)
      : function_(function), from_(from), d_(toward.begin(), toward.end()), gradient_(from.size()) {
    add_scaled(-1, from, d_);
  }

  bool finds_one() {
    const double at_start = slope(0);
    return std::ranges::any_of(std::array{0x1p-20, 0x1p-10, 0.5},
                               [&](double end) { return bisect({0, end, at_start, slope(end)}); });
  }

 private:
  struct Piece {
    double begin, end, first_slope, last_slope;

    double length() const { return end - begin; }
    double rise() const { return last_slope - first_slope; }
  };

  /// NaN where the function has none.
  double slope(double t) try {
    std::vector<double> x(from_.begin(), from_.end());
    add_scaled(t, d_, x);
    std::ranges::fill(gradient_, 0.0);
    function_.gradient(x, gradient_);
    size_ = sum_terms(x.size(), [&](std::size_t i) { return std::abs(gradient_[i] * d_[i]); });
    return dot(gradient_, d_);
  } catch (const CallbackError&) {
    throw;
  } catch (const std::exception&) {
    return std::numeric_limits<double>::quiet_NaN();
  }

  /// Follows the part in which the slope rises faster. Where the function is smooth, the rise
  /// shrinks with the piece, and the slope is soon linear on it. At a kink the rise stays.
  bool bisect(Piece piece) {
    // Off the middle, so that two kinks that lie symmetrically do not pass for a linear slope.
    constexpr double kShare = 0.47;
    double earlier_rise = piece.rise();
    while (piece.length() > kFinest) {
      if (piece.length() > 256 * kFinest) earlier_rise = piece.rise();
      const double t = piece.begin + kShare * piece.length();
      const double there = slope(t);
      const double excess = there - piece.first_slope - kShare * piece.rise();
      if (!(std::abs(excess) > 1e-8 * size_)) return false;
      piece = excess > 0 ? Piece{piece.begin, t, piece.first_slope, there}
                         : Piece{t, piece.end, there, piece.last_slope};
    }
    return std::isfinite(piece.rise()) && piece.rise() > 0.75 * earlier_rise &&
           piece.rise() > 100 * roughness_after(piece.end);
  }

  /// Single precision, finite differences and noise make a slope jump everywhere. This is how far
  /// it typically strays from a line.
  double roughness_after(double begin) {
    std::array<double, 5> bends{};
    double before = slope(begin + 1e-4);
    double here = slope(begin + 1.1e-4);
    for (std::size_t k = 0; k < bends.size(); ++k) {
      const double after = slope(begin + 1.2e-4 + 1e-5 * static_cast<double>(k));
      if (!std::isfinite(before + here + after)) return INFINITY;
      bends[k] = std::abs(before - 2 * here + after);
      before = here;
      here = after;
    }
    std::ranges::sort(bends);
    const auto is_single = [](double x) {
      return std::abs(x) < 1e38 && static_cast<float>(x) == x;
    };
    return std::max(bends[2], std::ranges::all_of(gradient_, is_single) ? 1e-7 * size_ : 0);
  }

  const Function& function_;
  ConstSpan from_;
  std::vector<double> d_;
  std::vector<double> gradient_;
  /// Of the terms of the last slope.
  double size_ = 0;
};

}  // namespace

bool has_kink(const Function& function, ConstSpan from, ConstSpan toward) {
  return KinkSearch(function, from, toward).finds_one();
}

}  // namespace dcsweep
