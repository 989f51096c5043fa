#include "job/limit_keys.hpp"

#include <algorithm>
#include <array>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep {
namespace {

/// A double holds every count up to this.
constexpr std::int64_t kMaxCount = 1'000'000'000'000'000;

Value parse_tolerance(const std::string& text) {
  const double tolerance = parse_number(text);
  if (tolerance < 0) throw InputError(quote(text) + " is below zero");
  return tolerance;
}

template <std::int64_t Least>
Value parse_at_least(const std::string& text) {
  return static_cast<double>(parse_count(text, Least, kMaxCount));
}

Value parse_time(const std::string& text) { return parse_duration(text); }

Value parse_starts(const std::string& text) {
  return to_lower(trim(text)) == "none" ? Value(0) : parse_at_least<1>(text);
}

Value parse_stop_on(const std::string& text) {
  return std::string(to_string(parse_stop_test(text)));
}

std::int64_t whole(const Value& value) { return static_cast<std::int64_t>(value.number); }

constexpr auto kLimitKeys = std::to_array<LimitKey>({
    {"tolerance", "T", "Converge at this gap; by default 1e-6", parse_tolerance,
     [](const Value& v, RunSettings& s) { s.limits.tolerance = v.number; }},
    {"relative_tolerance", "T", "Or at this share of the objective, if that is more",
     parse_tolerance,
     [](const Value& v, RunSettings& s) { s.limits.relative_tolerance = v.number; }},
    {"stop_on", "TEST", "The gap to test: the method's own, or stationarity", parse_stop_on,
     [](const Value& v, RunSettings& s) { s.stop_on = parse_stop_test(v.text); }},
    {"max_outer", "N", "Iterations at most; by default 200", parse_at_least<0>,
     [](const Value& v, RunSettings& s) { s.limits.max_outer = whole(v); }},
    {"max_inner", "N", "Steps in a subproblem at most; by default 10000", parse_at_least<1>,
     [](const Value& v, RunSettings& s) { s.limits.max_inner = whole(v); }},
    {"time_limit", "TIME", "For each run, such as 90, 10m or 4:00:00", parse_time,
     [](const Value& v, RunSettings& s) { s.limits.time_limit = v.number; }},
    {"starts", "N", "Keep the best of N runs", parse_starts,
     [](const Value& v, RunSettings& s) { s.starts = whole(v); }},
    {"budget", "TIME", "Keep the best of the runs that fit in this time", parse_time,
     [](const Value& v, RunSettings& s) { s.budget = v.number; }},
});

}  // namespace

std::span<const LimitKey> limit_keys() { return kLimitKeys; }

const LimitKey* find_limit_key(std::string_view name) {
  const auto* found = std::ranges::find(kLimitKeys, name, &LimitKey::name);
  return found != kLimitKeys.end() ? found : nullptr;
}

}  // namespace dcsweep
