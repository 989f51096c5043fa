// The good answers that a search builds on.
#pragma once

#include <vector>

#include "model/discrete.hpp"

namespace dcsweep {

/// It fills up with answers from fresh starts, and later starts mix two of them. With room for one,
/// this is iterated local search.
class Population {
 public:
  explicit Population(const Discrete::Tactics& tactics)
      : size_(tactics.population), patience_(tactics.patience) {}

  /// A lower cost is better.
  void observe(const Candidate& candidate, double cost);

  std::vector<double> next_start(const Discrete& discrete, Random& random) const;

  /// Makes do with the members that it has, of which there must be one.
  void stop_growing() { size_ = members_.size(); }

  void transfer(auto& archive) { archive(size_, members_, failures_); }

 private:
  struct Member {
    Candidate candidate;
    double cost = 0;

    void transfer(auto& archive) { archive(candidate, cost); }
  };

  std::size_t size_;
  std::size_t patience_;
  std::vector<Member> members_;
  /// Answers in a row that improved on no member.
  std::size_t failures_ = 0;
};

}  // namespace dcsweep
