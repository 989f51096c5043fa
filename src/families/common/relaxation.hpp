// A problem that is maximised through one quadratic over a simple region, and then rounded.
#pragma once

#include <limits>

#include "families/family.hpp"
#include "formats/graphs/graph_file.hpp"

namespace dcsweep {

struct RelaxedShape;

/// What is the same for all instances of a family.
struct Relaxation {
  /// As InstanceInfo::answer.
  std::string answer;
  std::string region;
  Settings region_parameters = {};
  /// As Traits::automatic, for a dense and for a sparse quadratic.
  std::string dense_variant = {};
  std::string sparse_variant = {};
  /// Each entry of the start `barycenter` for n variables; null if that is no use as a start.
  double (*centre)(double n) = nullptr;
  /// As InstanceInfo::bound; null if there is none.
  double (*bound)(const RelaxedShape&) = nullptr;
};

/// What is known of one instance without its quadratic.
struct RelaxedShape {
  int n = 0;
  /// The non-zeros of the Hessian; for a generated instance, their expected number.
  double entries = 0;
  /// Of a file's data.
  std::string hash = {};
  std::vector<std::string> warnings = {};
  /// No cut of the graph weighs more.
  double most_weight = std::numeric_limits<double>::quiet_NaN();
};

struct RelaxedGraph {
  CsrMatrix adjacency;
  std::vector<std::string> names;
  RelaxedShape shape;
};

/// Of a graph from a file.
RelaxedGraph relaxed_graph(Graph graph);

/// Over another region than its own the quadratic relaxes nothing, and has no discrete answer.
InstanceInfo describe_relaxed(const InstanceSpec& spec, const Relaxation& relaxation,
                              RelaxedShape shape);

/// `phi` is tidy and sparse. The start `random` is the answer's Discrete::perturb() of nothing.
std::unique_ptr<Instance> make_relaxed(const InstanceSpec& spec, const Relaxation& relaxation,
                                       RelaxedShape shape, Quadratic phi,
                                       std::unique_ptr<Discrete> answer);

/// InstanceInfo::bytes and workload, for a quadratic that is kept sparse.
void estimate_sparse_costs(double entries, InstanceInfo& info);

}  // namespace dcsweep
