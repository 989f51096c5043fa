#include "methods/stop_test.hpp"

#include <array>

#include "methods/method.hpp"

namespace dcsweep {
namespace {

constexpr std::array kStopTests{"own", "dc_gap", "stationarity"};

}  // namespace

std::string_view to_string(StopTest test) { return kStopTests.at(static_cast<std::size_t>(test)); }

StopTest parse_stop_test(std::string_view name) {
  if (name.empty()) return StopTest::own;
  const Parameter tests =
      choice_parameter("stopping_test", {kStopTests.begin(), kStopTests.end()}, "");
  const Value chosen = checked_value(tests, std::string(name));
  return static_cast<StopTest>(std::ranges::find(kStopTests, chosen.text) - kStopTests.begin());
}

StopTest stop_test_of(const Variant& variant, StopTest asked) {
  const StopTest own = is_automatic(variant) ? StopTest::dc_gap : variant.method->own_test;
  if (asked == StopTest::dc_gap && own != asked) {
    throw InputError(signature(variant) + " solves no subproblem, so it has no DC gap to stop on");
  }
  return asked == StopTest::own ? own : asked;
}

}  // namespace dcsweep
