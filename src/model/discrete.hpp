// The answer to the problem that a model relaxes.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "numeric/span.hpp"

namespace dcsweep {

class Random;

/// A permutation or a set of vertices, from zero; or else a point.
struct Candidate {
  std::vector<int> items;
  std::vector<double> point;

  bool empty() const { return items.empty() && point.empty(); }
  void transfer(auto& archive) { archive(items, point); }
};

class Discrete {
 public:
  Discrete() = default;
  Discrete(const Discrete&) = delete;
  Discrete& operator=(const Discrete&) = delete;
  virtual ~Discrete() = default;

  /// From a run's last point and phi's gradient there.
  virtual Candidate round(ConstSpan x, ConstSpan gradient) const = 0;
  /// In the problem's own terms and sense, from its data alone. Throws InputError, with the reason,
  /// for a candidate that is no answer.
  virtual double value(const Candidate& candidate) const = 0;
  /// Local search, which ends early once it is `out_of_time`.
  virtual Candidate polish(Candidate candidate, const std::function<bool()>& out_of_time) const = 0;
  /// What a search takes for polish(). It may go further, and take longer.
  virtual Candidate refine(Candidate candidate, Random& /*random*/,
                           const std::function<bool()>& out_of_time) const {
    return polish(std::move(candidate), out_of_time);
  }
  /// A start near the candidate, or anywhere if that is null.
  virtual std::vector<double> perturb(const Candidate* candidate, Random& random) const = 0;
  /// A start that keeps what two candidates agree on.
  virtual std::vector<double> mix(const Candidate& first, const Candidate& /*second*/,
                                  Random& random) const {
    return perturb(&first, random);
  }

  /// For an answer that people read in other terms than a list of numbers.
  virtual std::optional<std::string> spell(const Candidate& /*candidate*/) const {
    return std::nullopt;
  }

  /// How a search over several starts should go on this problem.
  struct Tactics {
    /// After so many runs that bring nothing, it starts afresh.
    std::size_t patience = 100;
    /// Rounding discards what tight convergence would add. So under `auto` the runs after the first
    /// take this variant, unless it is empty, for at most so many iterations.
    std::string quick_variant = {};
    std::int64_t quick_iterations = 10;
    /// If this names a start, then under a budget the first run is such a one too, and begins there
    /// in place of a random start.
    std::string hurried_start = {};
    /// How many answers it keeps.
    std::size_t population = 1;
    /// Of a budget, the most that refining one run's answer may take.
    double refining_share = 1;
  };
  virtual Tactics tactics() const = 0;
};

}  // namespace dcsweep
