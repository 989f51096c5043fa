#include "driver/search.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <utility>

#include "numeric/random.hpp"
#include "driver/task.hpp"

namespace dcsweep {
namespace {

double quality(const Outcome& outcome) {
  if (outcome.summary.status == Status::failed) return std::numeric_limits<double>::infinity();
  return outcome.permutation.empty() ? outcome.summary.objective : outcome.polished_cost;
}

/// Iterated local search, with a DCA run and pair swaps as the local step. After 2n runs that
/// bring nothing it starts afresh.
class Walk {
 public:
  Walk(std::size_t n, Random& random) : n_(n), random_(random) {}

  void observe(const Outcome& outcome) {
    if (outcome.permutation.empty()) return;
    failures_ = outcome.polished_cost < cost_ ? 0 : failures_ + 1;
    if (outcome.polished_cost <= cost_) {
      cost_ = outcome.polished_cost;
      current_ = outcome.polished_permutation;
    }
    if (failures_ > 2 * n_) {
      cost_ = std::numeric_limits<double>::infinity();
      current_.clear();
    }
  }

  /// The current assignment with 20% to 70% of its rows shuffled among their columns.
  std::vector<double> next_start() {
    const int n = static_cast<int>(n_);
    const int loose = current_.empty() ? n : std::min(n, 2 + n / 5 + random_.below(n / 2 + 1));
    if (current_.empty()) current_ = random_.permutation(n);
    const std::vector<int> rows = random_.permutation(n);
    const std::vector<int> shuffle = random_.permutation(loose);
    std::vector<double> x(n_ * n_);
    for (int k = 0; k < n; ++k) x[rows[k] * n_ + current_[rows[k < loose ? shuffle[k] : k]]] = 1;
    return x;
  }

 private:
  std::size_t n_;
  Random& random_;
  std::vector<int> current_;
  double cost_ = std::numeric_limits<double>::infinity();
  std::size_t failures_ = 0;
};

/// Rounding discards what tight convergence would add, so the time goes into more runs.
RunSettings short_and_loose(RunSettings settings) {
  settings.variant = parse_variant("DCA-FW-EX-BAL(steps=1)");
  settings.limits.max_outer = std::min<std::int64_t>(settings.limits.max_outer, 10);
  return settings;
}

}  // namespace

SearchResult search(const Instance& instance, const RunSettings& settings,
                    const SearchLimits& limits) {
  const auto began = std::chrono::steady_clock::now();
  const bool is_qap = instance.qap() != nullptr;
  const RunSettings later =
      is_qap && is_automatic(settings.variant) ? short_and_loose(settings) : settings;
  Random random(settings.seed, Random::Stream::search, instance.dimension());
  Walk walk(instance.info().n, random);

  SearchResult result;
  do {
    const bool first = result.starts++ == 0;
    RunSettings run = first ? settings : later;
    run.limits.time_limit = std::min(run.limits.time_limit, limits.seconds - result.seconds);
    const std::vector<double> start = first    ? named_start(instance, settings)
                                      : is_qap ? walk.next_start()
                                               : instance.start("random", random());
    Outcome outcome = *run_from(instance, start, run, {});
    walk.observe(outcome);
    if (first || quality(outcome) < quality(result.best)) result.best = std::move(outcome);
    result.seconds =
        std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  } while (result.starts < limits.starts && result.seconds < limits.seconds);
  return result;
}

}  // namespace dcsweep
