// Made-up results in which every field tells which one it belongs to.
#pragma once

#include <boost/test/unit_test.hpp>
#include <string>

#include "store/journal.hpp"
#include "store/json.hpp"

namespace dcsweep::test {

inline Result sample(int k) {
  Result result;
  Run& run = result.run;
  run.task_id = hash_bytes(std::to_string(k));
  run.set = "set \u00e9";
  // Later names are longer, so that text columns must widen as a store grows.
  run.instance = "instance-" + std::string(k / 7 % 90, 'x');
  run.seed = ~std::uint64_t{0} - k;
  run.status = static_cast<Status>(k % 5);
  run.iterations = k % 4;
  run.seconds = 1 + k % 3;
  run.objective = k / 3.0;
  for (int t = 0; t < k % 4; ++t) result.answer.trace.push_back({k + 0.5, 1.0 / (t + 1), t, 0.25});
  result.answer.point.assign(k % 6, k + 0.125);
  result.answer.permutation.assign(k % 3, k);
  result.answer.polished_permutation.assign(k % 2, -k);
  run.value = k % 2 == 0 ? Run::kNone : -k;
  run.sense = k % 7 == 3 ? "max" : "min";
  run.starts = k / 1000 % 2;
  // Columns that appear halfway through, skip rows, and share a name with another.
  using enum NamedValue::Role;
  if (k % 5 == 4)
    run.named.push_back({parameter, "mode", Run::kNone, std::string(1 + k / 99, 'm')});
  if (k % 5 == 2) run.named.push_back({parameter, "mode", 1.0 * k});
  if (k > 2000 && k % 3 == 0) run.named.push_back({region, "k", 0});
  if (k % 4 == 1) run.named.push_back({metric, "seconds", k + 0.75});
  if (k % 6 == 1) run.named.push_back({counter, "gradient_calls", 2.0 * k});
  if (k % 9 == 2) run.named.push_back({claim, "status", Run::kNone, "optimal"});
  run.details.instance_settings = "family.noise=" + std::string(1 + k / 50 % 70, '1');
  run.details.versions = k % 3 == 0 ? "" : "method.MINE=user" + std::to_string(k);
  run.details.seeded = k % 2;
  run.details.bound = k % 4 == 0 ? Run::kNone : -k;
  run.details.flags = k % 11 == 5 ? "doubtful" : "";
  result.answer.arrays.assign(k % 3, {"factor " + std::to_string(k), k % 4, 2});
  result.answer.array_values.assign(std::size_t{2} * (k % 3) * (k % 4), k + 0.625);
  result.answer.rounded_solution.assign(k % 5, k + 1);
  result.answer.solution.assign(k % 4, k + 2);
  result.answer.improvements.assign(k % 3, {k, 0.5, k + 0.25});
  result.answer.rounded_point.assign(k % 2, k + 0.25);
  result.answer.polished_point.assign(k % 3, k + 0.375);
  return result;
}

inline std::string record_of(const auto& content) {
  std::string bytes;
  journal::encode(bytes, content);
  return bytes;
}

/// A record holds every field bit for bit; JSON makes a readable complaint.
inline void check_same(const Result& found, const Result& wanted) {
  BOOST_REQUIRE_MESSAGE(record_of(found) == record_of(wanted),
                        to_json(found) << " is not " << to_json(wanted));
}

}  // namespace dcsweep::test
