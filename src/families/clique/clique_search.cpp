#include "families/clique/clique_search.hpp"

#include <algorithm>
#include <limits>

#include "families/common/matrices.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

/// A clique, with the number of its members that each vertex is joined to.
class Clique {
 public:
  explicit Clique(const CsrMatrix& graph) : graph_(graph), links_(graph.rows) {}

  const std::vector<int>& members() const { return members_; }
  int size() const { return static_cast<int>(members_.size()); }
  bool has(int v) const { return links_[v] < 0; }
  /// How many members would have to leave for v. Huge for a member.
  int conflicts(int v) const { return size() - links_[v]; }

  /// Adds v, which is no member, and drops those that it is not joined to.
  void force(int v) {
    const bool fits = conflicts(v) == 0;
    count(v, 1);
    leaving_.clear();
    if (!fits) {
      const int joined_to_all = size() - kMember;
      std::erase_if(members_, [&](int u) {
        if (links_[u] != joined_to_all) leaving_.push_back(u);
        return links_[u] != joined_to_all;
      });
    }
    for (const int u : leaving_) count(u, -1);
    members_.push_back(v);
  }

  void restart_at(int v) {
    for (const int u : members_) count(u, -1);
    members_.clear();
    force(v);
  }

  /// Visits each vertex with at most one conflict, perhaps twice. Of any two members it is joined
  /// to one.
  template <class Visit>
  void for_each_near(const Visit& visit) const {
    const int least = size() - 1;
    const auto look = [&](int v) {
      if (links_[v] >= least) visit(v);
    };
    const std::span<const int> first = columns_of(graph_, members_.front());
    const std::span<const int> last = columns_of(graph_, members_.back());
    if (first.size() + last.size() >= links_.size()) {
      for (int v = 0; v < graph_.rows; ++v) look(v);
      return;
    }
    std::ranges::for_each(first, look);
    std::ranges::for_each(last, look);
  }

 private:
  /// Taken off a member's links, so that one comparison passes over it.
  static constexpr int kMember = 1 << 29;

  void count(int v, int sign) {
    links_[v] -= sign * kMember;
    for (const int u : columns_of(graph_, v)) links_[u] += sign;
  }

  const CsrMatrix& graph_;
  std::vector<int> links_;
  std::vector<int> members_;
  std::vector<int> leaving_;
};

/// After Pullan and Hoos's dynamic local search. A round adds while it can, and else swaps in a
/// vertex that it has not used yet. Penalties on the cliques that rounds end at lead away from
/// vertices of high degree, among which a graph may hide its largest clique.
class CliqueWalk {
 public:
  CliqueWalk(const CsrMatrix& graph, const std::vector<int>& start)
      : n_(graph.rows),
        clique_(graph),
        random_(seed_of(start), Random::Stream::search, n_),
        used_in_(n_, -1),
        penalised_until_(n_),
        best_(start) {
    for (const int v : start) clique_.force(v);
  }

  void walk(int moves, bool with_penalties, const std::function<bool()>& out_of_time) {
    do {
      moves -= 1 + climb();
      if (with_penalties) {
        for (const int v : clique_.members()) {
          penalised_until_[v] = std::max(penalised_until_[v], epoch()) + 1;
        }
      }
      ++round_;
      const int v = random_.below(n_);
      if (with_penalties) {
        clique_.restart_at(v);
      } else if (!clique_.has(v)) {
        clique_.force(v);
      }
    } while (moves > 0 && !out_of_time());
  }

  std::vector<int> take_best() {
    std::ranges::sort(best_);
    return std::move(best_);
  }

 private:
  static std::uint64_t seed_of(const std::vector<int>& vertices) {
    std::uint64_t seed = 0;
    for (const int v : vertices) seed = seed * 1000003 + v;
    return seed;
  }

  /// Every penalty falls by one in each.
  int epoch() const { return round_ / 2; }

  /// Ends at a maximal clique, and gives the number of moves.
  int climb() {
    int swaps = 0;
    for (int moves = 0;; ++moves) {
      const int v = choose();
      const bool is_maximal = v < 0 || clique_.conflicts(v) > 0;
      if (is_maximal && clique_.size() > std::ssize(best_)) best_ = clique_.members();
      if (v < 0 || (is_maximal && swaps > clique_.size())) return moves;
      swaps = is_maximal ? swaps + 1 : 0;
      used_in_[v] = round_;
      clique_.force(v);
    }
  }

  /// At random among the adds of least penalty, or else such swaps; -1 if there is neither.
  int choose() {
    int lowest = std::numeric_limits<int>::max();
    ties_.clear();
    clique_.for_each_near([&](int v) {
      const bool is_swap = clique_.conflicts(v) > 0;
      if (is_swap && used_in_[v] == round_) return;
      const int rank = (is_swap ? 1 << 30 : 0) + std::max(penalised_until_[v] - epoch(), 0);
      if (rank < lowest) ties_.clear();
      lowest = std::min(lowest, rank);
      if (rank == lowest) ties_.push_back(v);
    });
    return ties_.empty() ? -1 : ties_[random_() % ties_.size()];
  }

  int n_;
  Clique clique_;
  Random random_;
  int round_ = 0;
  std::vector<int> used_in_;
  std::vector<int> penalised_until_;
  std::vector<int> ties_;
  std::vector<int> best_;
};

}  // namespace

std::vector<int> greedy_clique(const CsrMatrix& graph, const std::vector<int>& order) {
  Clique clique(graph);
  for (const int v : order) {
    if (clique.conflicts(v) == 0) clique.force(v);
  }
  std::vector<int> members = clique.members();
  std::ranges::sort(members);
  return members;
}

std::vector<int> improve_clique(const CsrMatrix& graph, const std::vector<int>& clique,
                                const std::function<bool()>& out_of_time) {
  const int moves = std::min(10 * graph.rows, 4000);
  CliqueWalk walk(graph, clique);
  walk.walk(moves, false, out_of_time);
  walk.walk(moves, true, out_of_time);
  return walk.take_best();
}

}  // namespace dcsweep
