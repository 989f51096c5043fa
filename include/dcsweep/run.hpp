// What bounds a run, and what comes out of it.
#pragma once

#include <cstdint>
#include <limits>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

/// A fault in what the user supplied. The program prints the message and exits with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Limits {
  /// A run converges once its DC gap is below max(tolerance, relative_tolerance * |objective|).
  double tolerance = 1e-6;
  double relative_tolerance = 0;
  std::int64_t max_outer = 200;  ///< With 0, the start is only evaluated.
  std::int64_t max_inner = 10000;
  double time_limit = std::numeric_limits<double>::infinity();  ///< Seconds.
};

enum class Status : std::uint8_t { converged, iteration_limit, time_limit, stalled, failed };

/// The enumerator's name, as the store spells it.
std::string_view to_string(Status status);

/// The end of one DCA iteration. Calls and seconds count from the start of the run.
struct Iteration {
  double objective = 0;
  double dc_gap = 0;
  std::int64_t lmo_calls = 0;
  double seconds = 0;
};

struct Summary {
  Status status = Status::failed;
  std::string message;
  std::int64_t iterations = 0;
  std::int64_t lmo_calls = 0;
  double seconds = 0;
  double cpu_seconds = 0;
  double objective = std::numeric_limits<double>::quiet_NaN();
  double dc_gap = std::numeric_limits<double>::quiet_NaN();
  /// The Frank-Wolfe gap of f - g itself at `point`; unlike the DC gap it ignores the split.
  double stationarity = std::numeric_limits<double>::quiet_NaN();
  std::vector<Iteration> trace;
  std::vector<double> point;
};

}  // namespace dcsweep
