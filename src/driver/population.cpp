#include "driver/population.hpp"

#include <algorithm>

#include "numeric/random.hpp"

namespace dcsweep {
namespace {

/// An answer competes with a member that it mostly equals, and otherwise with the worst. That keeps
/// one valley from taking every place.
constexpr double kLikeness = 0.6;

double likeness(const Candidate& a, const Candidate& b) {
  if (a.items.empty() || a.items.size() != b.items.size()) return 0;
  double same = 0;
  for (std::size_t k = 0; k < a.items.size(); ++k) same += a.items[k] == b.items[k] ? 1 : 0;
  return same / static_cast<double>(a.items.size());
}

}  // namespace

void Population::observe(const Candidate& candidate, double cost) {
  if (members_.size() < size_) {
    members_.push_back({candidate, cost});
    return;
  }
  const auto likeness_to = [&](const Member& member) {
    return likeness(member.candidate, candidate);
  };
  auto rival = std::ranges::max_element(members_, {}, likeness_to);
  if (likeness_to(*rival) < kLikeness)
    rival = std::ranges::max_element(members_, {}, &Member::cost);
  failures_ = cost < rival->cost ? 0 : failures_ + 1;
  if (cost <= rival->cost) *rival = {candidate, cost};
  if (failures_ > patience_) {
    members_.clear();
    failures_ = 0;
  }
}

std::vector<double> Population::next_start(const Discrete& discrete, Random& random) const {
  if (members_.size() < size_) return discrete.perturb(nullptr, random);
  if (size_ == 1) return discrete.perturb(&members_[0].candidate, random);
  const int size = static_cast<int>(size_);
  const int first = random.below(size);
  const int second = (first + 1 + random.below(size - 1)) % size;
  return discrete.mix(members_[first].candidate, members_[second].candidate, random);
}

}  // namespace dcsweep
