#include "families/matching/matching_instance.hpp"

#include <algorithm>
#include <string>

#include "families/common/graphs.hpp"
#include "families/qap/qap_instance.hpp"
#include "numeric/kernels.hpp"

namespace dcsweep {
namespace {

std::vector<double> padded_adjacency(const Graph& graph, std::size_t n) {
  std::vector<double> matrix(n * n);
  for (const auto& [from, to, weight] : graph.edges) {
    matrix[from * n + to] = weight;
    if (!graph.directed) matrix[to * n + from] = weight;
  }
  return matrix;
}

/// The whole problem, and where the free vertices lie in it.
struct Pairing {
  explicit Pairing(GraphPair given) : graphs(std::move(given)) {
    const int n = graphs.size();
    whole = {n, padded_adjacency(graphs.first, n), padded_adjacency(graphs.second, n)};
    // If all are fixed, the last pair has no choice anyway, and leaves the QAP a variable.
    if (std::ssize(graphs.fixed) == n) graphs.fixed.pop_back();
    partners.assign(n, -1);
    places.assign(n, 0);
    for (const auto& [i, j] : graphs.fixed) {
      partners[i] = j;
      places[j] = -1;
    }
    for (int v = 0; v < n; ++v) {
      if (partners[v] < 0) rows.push_back(v);
      if (places[v] < 0) continue;
      places[v] = static_cast<int>(columns.size());
      columns.push_back(v);
    }
  }

  double a(std::size_t i, std::size_t j) const { return whole.a[i * whole.n + j]; }
  double b(std::size_t i, std::size_t j) const { return whole.b[i * whole.n + j]; }

  /// Edges between a free and a fixed vertex give the linear term.
  QapData free_part() const {
    const std::size_t m = rows.size();
    QapData data{static_cast<int>(m), std::vector<double>(m * m), std::vector<double>(m * m)};
    for (std::size_t r = 0; r < m; ++r) {
      for (std::size_t s = 0; s < m; ++s) {
        data.a[r * m + s] = a(rows[r], rows[s]);
        data.b[r * m + s] = 0 - b(columns[r], columns[s]);
      }
    }
    if (!graphs.fixed.empty()) data.linear.resize(m * m);
    std::vector<double> into(m);
    std::vector<double> out_of(m);
    for (const auto& [i, j] : graphs.fixed) {
      for (std::size_t s = 0; s < m; ++s) {
        into[s] = b(columns[s], j);
        out_of[s] = b(j, columns[s]);
      }
      for (std::size_t r = 0; r < m; ++r) {
        const Span costs = mutable_row(data.linear, r, m);
        if (a(rows[r], i) != 0) add_scaled(-a(rows[r], i), into, costs);
        if (a(i, rows[r]) != 0) add_scaled(-a(i, rows[r]), out_of, costs);
      }
    }
    return data;
  }

  double fixed_overlap() const {
    double sum = 0;
    for (const auto& [i, j] : graphs.fixed) {
      for (const auto& [k, l] : graphs.fixed) sum += a(i, k) * b(j, l);
    }
    return sum;
  }

  GraphPair graphs;
  /// Its cost is the overlap.
  QapData whole;
  /// The free vertices of each graph.
  std::vector<int> rows;
  std::vector<int> columns;
  /// For the first graph, the fixed partner; for the second, the place in `columns`; or else -1.
  std::vector<int> partners;
  std::vector<int> places;
};

class MatchingAnswer final : public Discrete {
 public:
  MatchingAnswer(Pairing pairing, const QapAnswer& free)
      : pairing_(std::move(pairing)), free_(free) {}

  Candidate round(ConstSpan x, ConstSpan gradient) const override {
    return widened(free_.round(x, gradient));
  }

  double value(const Candidate& candidate) const override {
    const double overlap = QapAnswer(pairing_.whole).value(candidate);
    for (const auto& [i, j] : pairing_.graphs.fixed) {
      if (candidate.items[i] == j) continue;
      throw InputError("that breaks the fixed pair " + std::to_string(i) + ":" + std::to_string(j));
    }
    return overlap;
  }

  Candidate polish(Candidate candidate, const std::function<bool()>& out_of_time) const override {
    return widened(free_.polish(narrowed(candidate), out_of_time));
  }

  Candidate refine(Candidate candidate, Random& random,
                   const std::function<bool()>& out_of_time) const override {
    return widened(free_.refine(narrowed(candidate), random, out_of_time));
  }

  std::vector<double> perturb(const Candidate* candidate, Random& random) const override {
    if (candidate == nullptr) return free_.perturb(nullptr, random);
    const Candidate part = narrowed(*candidate);
    return free_.perturb(&part, random);
  }

  std::vector<double> mix(const Candidate& first, const Candidate& second,
                          Random& random) const override {
    return free_.mix(narrowed(first), narrowed(second), random);
  }

  Tactics tactics() const override { return free_.tactics(); }

  /// As first:second, without the vertices that have no partner.
  std::optional<std::string> spell(const Candidate& candidate) const override {
    const GraphPair& graphs = pairing_.graphs;
    std::string text;
    for (int i = 0; i < graphs.first.vertices; ++i) {
      if (candidate.items[i] >= graphs.second.vertices) continue;
      text += (text.empty() ? "" : " ") + vertex_label(graphs.first.names, i) + ":" +
              vertex_label(graphs.second.names, candidate.items[i]);
    }
    return graphs.first.names.empty() || graphs.second.names.empty() ? text + " (from 0)" : text;
  }

 private:
  Candidate widened(const Candidate& part) const {
    Candidate all{pairing_.partners, {}};
    for (std::size_t r = 0; r < part.items.size(); ++r) {
      all.items[pairing_.rows[r]] = pairing_.columns[part.items[r]];
    }
    return all;
  }

  Candidate narrowed(const Candidate& all) const {
    Candidate part;
    for (const int i : pairing_.rows) part.items.push_back(pairing_.places[all.items[i]]);
    return part;
  }

  Pairing pairing_;
  const QapAnswer& free_;
};

class MatchingInstance final : public QapInstance {
 public:
  MatchingInstance(InstanceInfo info, Pairing pairing)
      : QapInstance(std::move(info), pairing.free_part(), 0 - pairing.fixed_overlap()),
        matching_(std::move(pairing), answer()) {}

  const Discrete* discrete() const override { return &matching_; }

 private:
  MatchingAnswer matching_;
};

}  // namespace

std::unique_ptr<Instance> make_matching_instance(InstanceInfo info, GraphPair graphs) {
  return std::make_unique<MatchingInstance>(std::move(info), Pairing(std::move(graphs)));
}

}  // namespace dcsweep
