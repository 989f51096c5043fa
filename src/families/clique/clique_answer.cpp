#include "families/clique/clique_answer.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>
#include <utility>

#include "dcsweep/run.hpp"
#include "families/clique/clique_search.hpp"
#include "families/common/graphs.hpp"
#include "families/common/matrices.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

class CliqueAnswer final : public VertexSet {
 public:
  CliqueAnswer(CsrMatrix graph, std::vector<std::string> names)
      : VertexSet(std::move(names)), graph_(std::move(graph)) {}

  /// Greedily, by weight in x and then by the gradient. Only the first one's neighbours can follow.
  Candidate round(ConstSpan x, ConstSpan gradient) const override {
    const auto rank = [&](int v) { return std::tuple(-x[v], gradient[v], v); };
    int first = 0;
    for (int v = 1; v < graph_.rows; ++v) {
      if (rank(v) < rank(first)) first = v;
    }
    const std::span<const int> neighbours = columns_of(graph_, first);
    std::vector<int> order(neighbours.begin(), neighbours.end());
    order.push_back(first);
    std::ranges::sort(order, {}, rank);
    return {greedy_clique(graph_, order), {}};
  }

  double value(const Candidate& candidate) const override {
    const std::vector<int>& members = candidate.items;
    marks_of(members, graph_.rows);
    for (const int v : members) {
      for (const int u : members) {
        if (u >= v || are_joined(u, v)) continue;
        throw InputError("that is no clique: vertices " + std::to_string(u) + " and " +
                         std::to_string(v) + " are not joined");
      }
    }
    return static_cast<double>(members.size());
  }

  Candidate polish(Candidate candidate, const std::function<bool()>& out_of_time) const override {
    return {improve_clique(graph_, candidate.items, out_of_time), {}};
  }

  /// Evenly on a random vertex and the members that it is joined to. An end of a random edge is
  /// likelier than another to lie in a large clique, and is never isolated.
  std::vector<double> perturb(const Candidate* candidate, Random& random) const override {
    const auto ends = static_cast<int>(graph_.indices.size());
    const int v = ends > 0 ? graph_.indices[random.below(ends)] : random.below(graph_.rows);
    std::vector<int> kept{v};
    if (candidate != nullptr) {
      std::ranges::copy_if(candidate->items, std::back_inserter(kept),
                           [&](int u) { return are_joined(u, v); });
    }
    std::vector<double> x(graph_.rows);
    for (const int u : kept) x[u] = 1 / static_cast<double>(kept.size());
    return x;
  }

  /// From the middle of a clique, an exact Frank-Wolfe step ends at the middle of a larger one.
  Tactics tactics() const override { return {10, "FW", 200}; }

 private:
  bool are_joined(int u, int v) const {
    return std::ranges::binary_search(columns_of(graph_, u), v);
  }

  CsrMatrix graph_;
};

}  // namespace

std::unique_ptr<Discrete> make_clique_answer(CsrMatrix graph, std::vector<std::string> names) {
  return std::make_unique<CliqueAnswer>(std::move(graph), std::move(names));
}

}  // namespace dcsweep
