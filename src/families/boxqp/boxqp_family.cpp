// The family `boxqp`: max x'Qx / 2 + c'x over [0, 1]^n.
#include <algorithm>
#include <utility>

#include "base/hash.hpp"
#include "families/boxqp/boxqp_answer.hpp"
#include "families/common/file_parameters.hpp"
#include "families/common/graphs.hpp"
#include "families/common/matrices.hpp"
#include "families/common/relaxation.hpp"
#include "families/last_read.hpp"
#include "formats/programmes/programme_file.hpp"
#include "formats/sniff.hpp"
#include "numeric/kernels.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

Relaxation boxqp_relaxation() {
  return {
      .answer = "point", .region = "box", .sparse_variant = "PDCAE", .centre = [](double /*n*/) {
        return 0.5;
      }};
}

std::vector<Parameter> boxqp_generator_parameters() {
  return {positive_parameter("density", 0.5, "the share of a generated Q that is not zero", 1)};
}

struct Boxqp {
  CsrMatrix q;
  std::vector<double> c;
  RelaxedShape shape;
};

RelaxedShape generated_boxqp_shape(const InstanceSpec& spec) {
  check_size(spec, 1, kMaxSparseSize);
  const auto n = static_cast<double>(spec.size);
  const double entries = spec.parameters.at("density").number * n * n;
  check_edge_count(entries / 2);
  return {static_cast<int>(spec.size), entries};
}

/// Whole numbers, from -50 to 50 in Q and from -100 to 100 in c.
Boxqp generate_boxqp(const InstanceSpec& spec) {
  Boxqp problem{{}, {}, generated_boxqp_shape(spec)};
  const int n = problem.shape.n;
  const double density = spec.parameters.at("density").number;
  Random random(spec.seed, Random::Stream::data, n);
  Graph pattern = random_graph(n, density, random);
  for (int i = 0; i < n; ++i) {
    if (uniform_share(random) < density) pattern.edges.push_back({i, i});
    problem.c.push_back(random.below(201) - 100);
  }
  for (Graph::Edge& edge : pattern.edges) edge.weight = random.below(101) - 50;
  problem.q = adjacency_matrix(pattern);
  return problem;
}

/// Arrays may hold Q and q too, if they say nothing else of the problem.
QuadraticProgramme read_as_boxqp(const InstanceSpec& spec) {
  const std::vector<FileContent> contents = sniff(spec.file);
  const auto may_be = [&](FileContent one) { return std::ranges::count(contents, one) > 0; };
  if (may_be(FileContent::boxqp) ||
      !(may_be(FileContent::programme) || may_be(FileContent::matrix)))
    return read_boxqp(spec.file);
  QuadraticProgramme programme = read_programme(spec.file, file_options_of(spec));
  if (programme.has_split || programme.has_constraints() || programme.constant != 0 ||
      !programme.c.empty()) {
    throw InputError(spec.file.string() +
                     ": boxqp takes Q and q alone, and this holds more; use the family file");
  }
  if (!programme.x0.empty()) programme.warnings.push_back(spec.file.string() + ": ignoring 'x0'");
  return programme;
}

Boxqp load_boxqp(const InstanceSpec& spec) {
  QuadraticProgramme programme = read_as_boxqp(spec);
  Boxqp problem{to_sparse(std::move(programme.Q)), std::move(programme.q), {}};
  problem.shape = {programme.n, static_cast<double>(problem.q.values.size()),
                   to_string(hash_bytes(hash_of(problem.q) + to_string(hash_numbers(problem.c)))),
                   std::move(programme.warnings)};
  return problem;
}

InstanceInfo inspect_boxqp(const InstanceSpec& spec) {
  check_parameters_apply(spec, boxqp_generator_parameters());
  return describe_relaxed(spec, boxqp_relaxation(),
                          spec.file.empty()
                              ? generated_boxqp_shape(spec)
                              : LastRead::recall(spec, [&] { return load_boxqp(spec).shape; }));
}

std::unique_ptr<Instance> build_boxqp(const InstanceSpec& spec) {
  Boxqp problem = spec.file.empty() ? generate_boxqp(spec) : load_boxqp(spec);
  Quadratic phi = term_of(problem.q, problem.c);
  scale(-1, phi.matrix);
  scale(-1, phi.linear);
  return make_relaxed(spec, boxqp_relaxation(), std::move(problem.shape), std::move(phi),
                      make_boxqp_answer(std::move(problem.q), std::move(problem.c)));
}

void write_generated_boxqp(const InstanceSpec& spec, const std::filesystem::path& path) {
  Boxqp problem = generate_boxqp(spec);
  QuadraticProgramme programme;
  programme.n = problem.shape.n;
  programme.Q = as_matrix(std::move(problem.q));
  programme.q = std::move(problem.c);
  write_boxqp(programme, path);
}

}  // namespace

Family boxqp_family() {
  return {{{"boxqp", "the largest value of a quadratic over [0, 1]^n", 1,
            with_file_parameters(boxqp_generator_parameters(), kProgrammeReader)},
           true,
           true},
          inspect_boxqp,
          build_boxqp,
          write_generated_boxqp,
          {FileContent::boxqp}};
}

}  // namespace dcsweep
