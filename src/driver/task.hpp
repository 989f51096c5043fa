// A task: one run on an instance or the best of several, from the start to the polished answer.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "dcsweep/solver.hpp"
#include "methods/control.hpp"
#include "methods/stop_test.hpp"
#include "methods/variant.hpp"
#include "model/description.hpp"
#include "model/discrete.hpp"

namespace dcsweep {

class Instance;

struct RunSettings {
  Variant variant;
  /// Of each run.
  Limits limits = {};
  /// One of InstanceInfo::starts; empty for the first.
  std::string start = {};
  /// The instance's. It also decides random starts, unless `start_seed` is set.
  std::uint64_t seed = 1;
  /// TBB threads. The answer does not depend on it.
  int threads = 1;
  /// Whether a user's functions, oracle and start are checked first. The same holds.
  bool check = true;
  StopTest stop_on = StopTest::own;
  std::optional<std::uint64_t> start_seed = std::nullopt;
  /// Keep the best of so many runs, or of those that fit in so many seconds with their rounding and
  /// polishing, whichever ends first. Zero sets no number: that is one run unless there is a
  /// budget.
  std::int64_t starts = 0;
  double budget = std::numeric_limits<double>::infinity();
  decltype(Options::callback) callback = nullptr;
};

/// Whether it may make more than one run, or cut one short.
inline bool is_search(const RunSettings& settings) {
  return settings.starts > 1 || settings.budget < std::numeric_limits<double>::infinity();
}

struct Outcome {
  static constexpr double kNone = std::numeric_limits<double>::quiet_NaN();

  /// Of the run with the best value, or of the one that failed and so ended the search.
  Summary summary;
  /// That run's words of base/flags.hpp.
  std::string flags;
  /// The signature of that run's variant; for `auto`, what that stood for.
  std::string algorithm;
  /// The test that it stopped on.
  StopTest stop_on = StopTest::own;
  /// Empty if the instance has no discrete answer.
  Candidate rounded;
  Candidate polished;
  /// In the problem's own terms and sense. Without a discrete answer both are the objective, or
  /// minus that if the problem maximises.
  double rounded_value = kNone;
  double value = kNone;
  /// At the summary's point, by name.
  std::vector<std::pair<std::string, double>> metrics;

  /// Of all runs together. A search's times include rounding and polishing; a lone run's do not.
  struct Total {
    std::int64_t starts = 0;
    std::int64_t iterations = 0;
    std::int64_t lmo_calls = 0;
    double seconds = 0;
    double cpu_seconds = 0;
  } total;

  /// Each run of a search that was better than all before it. Starts count from 1.
  struct Record {
    std::int64_t start = 0;
    double seconds = 0;
    double value = 0;
  };
  std::vector<Record> records;
};

/// Throws InputError with the reason if the variant cannot run on such an instance.
void check_variant(const InstanceInfo& info, const Variant& variant);

/// A rough time for one run, good for ordering tasks; callers calibrate it for a forecast.
double expected_seconds(const InstanceInfo& info, const Variant& variant, const Limits& limits);

/// Gives nothing if `control` stopped it. An exception or a non-finite value in a run comes back as
/// a `failed` summary. Without a time limit or budget, the same settings give the same result,
/// however often it is stopped. Throws InputError for a variant or start that does not suit.
std::optional<Outcome> run_task(const Instance& instance, const RunSettings& settings,
                                const Control& control = {});

}  // namespace dcsweep
