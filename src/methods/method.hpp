// A method is one outer iteration. The driver keeps the limits, the trace and the checkpoints.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "base/registry.hpp"
#include "methods/stop_test.hpp"
#include "methods/variant.hpp"
#include "methods/watch.hpp"
#include "model/instance.hpp"

namespace dcsweep {

/// What a method works with. All of it outlives the method.
struct RunContext {
  const Instance& instance;
  const Variant& variant;
  const Limits& limits;
  StopTest test;
  Objective& objective;
  Region& region;
  Watch watch;
  /// Saves a checkpoint.
  std::function<void()> save;
  /// Of this iteration.
  double tolerance = 0;
  /// The iterations before this one.
  std::int64_t iteration = 0;

  /// Wherever transfer() holds the method's whole state, and at least once an iteration: saves if
  /// that is due. False if the run is to stop.
  bool pause() {
    watch.tick();
    if (watch.wants_checkpoint()) save();
    return !watch.told_to_stop();
  }
};

/// The end of an iteration.
struct Advance {
  double objective = 0;
  /// What the run's test holds against the tolerance. If there is none the driver measures
  /// stationarity, so the objective must be linearized.
  std::optional<double> gap = std::nullopt;
  /// False if rounding leaves no way to go on.
  bool moved = true;
};

class Method {
 public:
  Method() = default;
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  /// Before each iteration, but not again when a checkpoint resumes one. The first time, the
  /// objective is linearized at the start.
  virtual void begin() {}
  /// Nothing if pause() said to stop.
  virtual std::optional<Advance> iterate() = 0;
  /// Leaves the objective linearized at the run's answer.
  virtual void finish() {}

  virtual std::int64_t lmo_calls() const { return 0; }
  virtual void transfer(Archive& archive) = 0;
};

struct MethodKind : Part {
  std::function<std::unique_ptr<Method>(RunContext&)> make;
  /// Empty for the instance's own split.
  std::function<std::unique_ptr<Objective>(const Instance&, const Variant&)> objective = nullptr;
  /// Any method can be held to stationarity instead.
  StopTest own_test = StopTest::stationarity;
  /// For a method whose name goes on: the parts that all of its words name, and those that it has.
  std::function<std::vector<const Part*>(std::span<const std::string_view> words)> read_parts =
      nullptr;
  std::function<std::vector<const Part*>()> all_parts = nullptr;
};

Registry<MethodKind>& methods();

/// The objective on which a resolved variant runs.
std::unique_ptr<Objective> objective_for(const Instance& instance, const Variant& variant);

/// For Part::conflict and Part::lack.
inline const char* reason_if(bool condition, const char* reason) {
  return condition ? reason : nullptr;
}

template <class Kind>
std::unique_ptr<Method> make_method(RunContext& run) {
  return std::make_unique<Kind>(run);
}

/// A Part::lack for methods that project.
const char* lacks_projection(const Variant& variant, const Traits& instance);

}  // namespace dcsweep
