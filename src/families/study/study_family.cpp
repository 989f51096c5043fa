// The generated families `quadratic` and `hard`.
#include <fmt/format.h>

#include <utility>

#include "families/study/study_instance.hpp"
#include "numeric/blas.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

/// M'M + 0.1 I
std::vector<double> random_definite(Random& random, std::size_t n) {
  const std::vector<double> m = random.normals(n * n);
  std::vector<double> matrix(n * n);
  gram_matrix({m.data(), n, n, n}, matrix.data());
  for (std::size_t i = 0; i < n; ++i) matrix[i * n + i] += 0.1;
  return matrix;
}

VectorData generate(const InstanceSpec& spec, bool hard) {
  const auto n = static_cast<std::size_t>(spec.size);
  Random random(spec.seed, Random::Stream::data, n);
  VectorData data;
  data.n = static_cast<int>(n);
  data.A = random_definite(random, n);
  data.B = random_definite(random, n);
  data.a = random.normals(n);
  data.b = random.normals(n);
  if (hard) {
    data.c = random.normals(n);
    data.d = random.normals(n);
  }
  return data;
}

InstanceInfo describe_generated(const InstanceSpec& spec, bool hard, const RegionChoice& region) {
  check_size(spec, 1, kMaxVectorSize);
  InstanceInfo info =
      describe_study(spec.size, hard, region.make(view_of(spec, spec.size))->features());
  info.region = region.name();
  info.named_region = {region.name(), region.parameters()};
  info.name = fmt::format("{}-{}", hard ? "hard" : "quadratic", spec.size);
  info.content = info.name + " " + region.signature();
  info.seeded = true;
  return info;
}

Family generated_family(const char* name, const char* description, bool hard) {
  return {{{name, description, 0}, true, false},
          [hard](const InstanceSpec& spec) {
            return describe_generated(spec, hard, study_region(spec, hard));
          },
          [hard](const InstanceSpec& spec) {
            const RegionChoice region = study_region(spec, hard);
            InstanceInfo info = describe_generated(spec, hard, region);
            VectorData data = generate(spec, hard);
            QuadraticPair quadratics({.matrix = std::move(data.A), .linear = std::move(data.a)},
                                     {.matrix = std::move(data.B), .linear = std::move(data.b)});
            return make_study_instance(
                std::move(info), std::move(quadratics), std::move(data),
                [region, view = view_of(spec, spec.size)] { return region.make(view); });
          },
          [hard](const InstanceSpec& spec, const std::filesystem::path& path) {
            VectorData data = generate(spec, hard);
            data.x0 =
                random_vertex(*study_region(spec, hard).make(spec.size), spec.size, spec.seed);
            write_instance_file(data, path);
          }};
}

}  // namespace

Family quadratic_family() {
  return generated_family("quadratic", "a difference of two convex quadratics, over the simplex",
                          false);
}

Family hard_family() {
  return generated_family(
      "hard", "the same with an exponential and softplus terms, over the k-sparse polytope", true);
}

}  // namespace dcsweep
