// The families `quadratic`, `hard` and `file`.
#include <fmt/core.h>

#include <cmath>
#include <utility>

#include "base/hash.hpp"
#include "numeric/blas.hpp"
#include "families/study/hard_objective.hpp"
#include "model/instance.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

Function plain_quadratic(ConstSpan matrix, ConstSpan linear) {
  return {[=](ConstSpan x) {
            double sum = 0;
            for (std::size_t i = 0; i < x.size(); ++i) {
              if (x[i] != 0) sum += x[i] * (dot(row_of(matrix, i, x.size()), x) / 2 + linear[i]);
            }
            return sum;
          },
          [=](ConstSpan x, Span out) {
            for (std::size_t i = 0; i < x.size(); ++i) {
              out[i] = dot(row_of(matrix, i, x.size()), x) + linear[i];
            }
          }};
}

class VectorInstance final : public Instance {
 public:
  VectorInstance(InstanceInfo info, VectorData data, RegionChoice region)
      : Instance(std::move(info)), matrices_(std::move(data)), region_(std::move(region)) {}

  std::size_t dimension() const override { return matrices_.q.size(); }

  std::unique_ptr<Region> region() const override { return region_.make(dimension()); }

  std::vector<double> start(const std::string& name, std::uint64_t seed) const override {
    if (name != "x0") return random_vertex(*region(), dimension(), seed);
    std::vector<double> x0 = matrices_.data.x0;
    region()->repair(x0);
    return x0;
  }

  Function f() const override {
    Function quadratic = plain_quadratic(matrices_.data.A, matrices_.data.a);
    if (info().quadratic) return quadratic;
    const ConstSpan c = matrices_.data.c;
    const auto n = static_cast<double>(c.size());
    return {[=](ConstSpan x) { return quadratic.value(x) + std::exp(dot(c, x) / n) / n; },
            [=](ConstSpan x, Span out) {
              quadratic.gradient(x, out);
              add_scaled(std::exp(dot(c, x) / n) / (n * n), c, out);
            }};
  }

  Function g() const override {
    Function quadratic = plain_quadratic(matrices_.data.B, matrices_.data.b);
    if (info().quadratic) return quadratic;
    const ConstSpan d = matrices_.data.d;
    return {[=](ConstSpan x) {
              double sum = 0;
              for (std::size_t i = 0; i < x.size(); ++i) sum += softplus(d[i] * x[i]);
              return quadratic.value(x) + kSoftplusWeight * sum;
            },
            [=](ConstSpan x, Span out) {
              quadratic.gradient(x, out);
              for (std::size_t i = 0; i < x.size(); ++i) {
                out[i] += kSoftplusWeight * d[i] * logistic(d[i] * x[i]);
              }
            }};
  }

  /// The products' own terms may cancel too.
  Evaluation evaluate(ConstSpan x) const override {
    Evaluation phi = Instance::evaluate(x);
    const VectorData& data = matrices_.data;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const ConstSpan a = row_of(data.A, i, x.size());
      const ConstSpan b = row_of(data.B, i, x.size());
      phi.gradient_sizes[i] +=
          std::abs(data.a[i]) + std::abs(data.b[i]) + sum_terms(x.size(), [&](std::size_t j) {
            return (std::abs(a[j]) + std::abs(b[j])) * std::abs(x[j]);
          });
    }
    return phi;
  }

  std::unique_ptr<Objective> objective(const Variant& /*variant*/) const override {
    if (!info().quadratic) return make_hard_objective(matrices_);
    return std::make_unique<QuadraticObjective>(make_vector_hessians(matrices_), dimension());
  }

 private:
  VectorMatrices matrices_;
  RegionChoice region_;
};

RegionChoice region_for(const InstanceSpec& spec, bool hard) {
  return choose_region(spec, hard ? "k-sparse" : "simplex");
}

InstanceInfo describe(std::int64_t n, bool hard, const RegionChoice& region) {
  InstanceInfo info;
  info.n = n;
  info.region = region.name();
  info.region_features = region.make(n)->features();
  info.quadratic = !hard;
  info.has_hessian = true;
  info.starts = {"random"};
  info.bytes = 3.0 * sizeof(double) * static_cast<double>(n * n);
  return info;
}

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
  InstanceInfo info = describe(spec.size, hard, region);
  info.name = fmt::format("{}-{}", hard ? "hard" : "quadratic", spec.size);
  info.content = info.name + " " + region.signature();
  info.seeded = true;
  return info;
}

Family generated_family(const char* name, const char* description, bool hard) {
  return {{name, description, true, false},
          [hard](const InstanceSpec& spec) {
            return describe_generated(spec, hard, region_for(spec, hard));
          },
          [hard](const InstanceSpec& spec) {
            RegionChoice region = region_for(spec, hard);
            InstanceInfo info = describe_generated(spec, hard, region);
            return std::make_shared<VectorInstance>(std::move(info), generate(spec, hard),
                                                    std::move(region));
          },
          [hard](const InstanceSpec& spec, const std::filesystem::path& path) {
            VectorData data = generate(spec, hard);
            data.x0 = random_vertex(*region_for(spec, hard).make(spec.size), spec.size, spec.seed);
            write_instance_file(data, path);
          }};
}

/// A file's x0 must lie in the file's own region; it need not suit one that a job chooses.
bool can_start_at_x0(const InstanceSpec& spec, const VectorData& data, const RegionChoice& region,
                     std::vector<std::string>& warnings) {
  if (data.x0.empty()) return false;
  const double violation = distance_outside(*region.make(data.n), data.x0);
  if (violation == 0) return true;
  const std::string problem = fmt::format("{}: x0 is not feasible: it lies outside {} by {:.3g}",
                                          spec.file.string(), region.signature(), violation);
  if (region.signature() == region_for({}, !data.c.empty()).signature()) throw InputError(problem);
  warnings.push_back(problem + "; starting from a random vertex");
  return false;
}

InstanceInfo describe_file(const InstanceSpec& spec, const VectorData& data) {
  const bool hard = !data.c.empty();
  const RegionChoice region = region_for(spec, hard);
  InstanceInfo info = describe(data.n, hard, region);
  info.warnings = data.warnings;
  if (can_start_at_x0(spec, data, region, info.warnings)) info.starts = {"x0", "random"};
  std::string hashes;
  for (const auto* part : {&data.A, &data.B, &data.a, &data.b, &data.c, &data.d, &data.x0}) {
    hashes += to_string(hash_numbers(*part));
  }
  info.name = spec.file.stem().string();
  info.content = fmt::format("file {} {}", to_string(hash_bytes(hashes)), region.signature());
  return info;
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

Family file_family() {
  return {
      {"file", "a quadratic or hard instance from an HDF5 file", false, true},
      [](const InstanceSpec& spec) { return describe_file(spec, read_instance_file(spec.file)); },
      [](const InstanceSpec& spec) {
        VectorData data = read_instance_file(spec.file, Convexity::trust);
        InstanceInfo info = describe_file(spec, data);
        RegionChoice region = region_for(spec, !info.quadratic);
        return std::make_shared<VectorInstance>(std::move(info), std::move(data),
                                                std::move(region));
      },
      nullptr};
}

}  // namespace dcsweep
