#include "model/checks/forgiving.hpp"

#include <algorithm>
#include <cmath>
#include <exception>
#include <vector>

#include "base/callback_error.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

/// Bounds are usually short decimals, so an entry that is all but one becomes that. Empty if no
/// entry changes.
std::vector<double> without_dust(ConstSpan x) {
  const double size = largest_magnitude(x);
  if (!(size > 1e-15 && size < 1e6)) return {};
  const double unit = std::pow(10.0, 6 - std::floor(std::log10(size)));
  std::vector<double> clean(x.begin(), x.end());
  for (double& entry : clean) {
    const double round = std::round(entry * unit) / unit + 0.0;
    if (std::abs(entry - round) < 1e-13 * size) entry = round;
  }
  if (std::ranges::equal(clean, x)) clean.clear();
  return clean;
}

/// `call` gives a number that is finite if all went well.
template <class Call>
double call_inside(ConstSpan x, const Call& call) {
  std::exception_ptr failure;
  double result = 0;
  try {
    result = call(x);
    if (std::isfinite(result)) return result;
  } catch (const CallbackError&) {
    throw;
  } catch (const std::exception&) {
    failure = std::current_exception();
  }
  if (const std::vector<double> clean = without_dust(x); !clean.empty()) return call(clean);
  if (failure) std::rethrow_exception(failure);
  return result;
}

}  // namespace

Function forgiving(const Function& function, const NonFiniteNotice& notice) {
  return {[&function, notice](ConstSpan x) {
            const double value = call_inside(x, function.value);
            if (!std::isfinite(value) && notice) notice(false);
            return value;
          },
          [&function, notice](ConstSpan x, Span out) {
            const double product = call_inside(x, [&](ConstSpan y) {
              std::ranges::fill(out, 0.0);
              function.gradient(y, out);
              return dot(out, y);
            });
            if (!std::isfinite(product) && notice) notice(true);
          }};
}

}  // namespace dcsweep
