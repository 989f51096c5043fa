// The family `qap`: min <AX, XB> over the Birkhoff polytope, which at a permutation is QAPLIB's
// cost. The study's <A'X, XB> differs from it when neither matrix is symmetric.
#include <fmt/format.h>

#include <array>
#include <cmath>
#include <mutex>
#include <numeric>
#include <utility>

#include "base/hash.hpp"
#include "families/family.hpp"
#include "families/qap/qap_answer.hpp"
#include "families/qap/qap_balance.hpp"
#include "families/qap/qap_hessian.hpp"
#include "numeric/blas.hpp"
#include "numeric/random.hpp"

namespace dcsweep {
namespace {

std::vector<double> product(ConstSpan a, ConstSpan b, std::size_t n) {
  std::vector<double> result(n * n);
  multiply_transposed({transposed(a, n).data(), n, n, n}, {b.data(), n, n, n}, result.data());
  return result;
}

/// |AX + sign XB|^2 / 4
Function plain_part(const QapData& data, double sign) {
  const auto n = static_cast<std::size_t>(data.n);
  const auto residual = [&data, sign, n](ConstSpan x) {
    std::vector<double> r = product(data.a, x, n);
    add_scaled(sign, product(x, data.b, n), r);
    return r;
  };
  return {[=](ConstSpan x) {
            const std::vector<double> r = residual(x);
            return dot(r, r) / 4;
          },
          [=, &data](ConstSpan x, Span out) {
            const std::vector<double> r = residual(x);
            const std::vector<double> left = product(transposed(data.a, n), r, n);
            const std::vector<double> right = product(r, transposed(data.b, n), n);
            const std::array<Summand, 2> halves{{{0.5, left.data()}, {sign / 2, right.data()}}};
            combine(halves, out);
          }};
}

/// A'XB + AXB', the gradient of <AX, XB>.
std::vector<double> cross_gradient(ConstSpan a, ConstSpan x, ConstSpan b, std::size_t n) {
  std::vector<double> gradient = product(transposed(a, n), product(x, b, n), n);
  add_scaled(1, product(product(a, x, n), transposed(b, n), n), gradient);
  return gradient;
}

std::vector<double> magnitudes(ConstSpan x) {
  std::vector<double> result(x.begin(), x.end());
  for (double& entry : result) entry = std::abs(entry);
  return result;
}

class QapInstance final : public Instance {
 public:
  QapInstance(InstanceInfo info, QapData data)
      : Instance(std::move(info)), data_(std::move(data)), phi_(data_, 1), answer_(data_) {}

  std::size_t dimension() const override { return data_.a.size(); }

  std::unique_ptr<Region> region() const override { return make_birkhoff(data_.n); }

  std::vector<double> start(const std::string& name, std::uint64_t seed) const override {
    const auto n = static_cast<std::size_t>(data_.n);
    std::vector<double> x(n * n, name == "barycenter" ? 1.0 / data_.n : 0.0);
    if (name == "barycenter") return x;
    std::vector<int> p = Random(seed, Random::Stream::start, n).permutation(data_.n);
    if (name == "identity") std::iota(p.begin(), p.end(), 0);
    for (std::size_t i = 0; i < n; ++i) x[i * n + p[i]] = 1;
    return x;
  }

  Function f() const override { return plain_part(data_, 1); }
  Function g() const override { return plain_part(data_, -1); }

  /// Not as f - g, which are far larger than phi unless A and B are of one size.
  Evaluation evaluate(ConstSpan x) const override {
    Evaluation phi;
    phi.gradient = cross_gradient(data_.a, x, data_.b, data_.n);
    phi.gradient_sizes =
        cross_gradient(magnitudes(data_.a), magnitudes(x), magnitudes(data_.b), data_.n);
    phi.value = dot(phi.gradient, x) / 2;
    return phi;
  }

  std::unique_ptr<Objective> objective(Split split) const override {
    const bool is_balanced = split == Split::balanced;
    std::optional<QapSplit>& f = splits_[is_balanced ? 1 : 0];
    const std::scoped_lock lock(mutex_);
    if (!f) f.emplace(is_balanced ? balanced(data_) : data_);
    return std::make_unique<QuadraticObjective>(make_qap_hessians(phi_, *f), dimension(), split);
  }

  const Discrete* discrete() const override { return &answer_; }

 private:
  QapData data_;
  CrossTerms phi_;
  QapAnswer answer_;
  /// The study's split and the balanced one, each made when it is first wanted.
  mutable std::array<std::optional<QapSplit>, 2> splits_;
  mutable std::mutex mutex_;
};

/// As Taillard's uniform instances: symmetric, with entries from 0 to 99 and zero diagonals.
QapData generate(const InstanceSpec& spec) {
  const auto n = static_cast<std::size_t>(spec.size);
  Random random(spec.seed, Random::Stream::data, n);
  QapData data{static_cast<int>(n), std::vector<double>(n * n), std::vector<double>(n * n)};
  for (std::vector<double>* matrix : {&data.a, &data.b}) {
    for (std::size_t i = 0; i < n; ++i) {
      for (std::size_t j = 0; j < i; ++j) {
        (*matrix)[i * n + j] = (*matrix)[j * n + i] = random.below(100);
      }
    }
  }
  return data;
}

InstanceInfo describe_qap(const InstanceSpec& spec, std::int64_t n) {
  if (choose_region(spec, "birkhoff").name() != "birkhoff") {
    throw InputError("a QAP's region is always birkhoff; only vector families take another");
  }
  InstanceInfo info;
  info.n = n;
  info.starts = {"random", "identity", "barycenter"};
  info.region = "birkhoff";
  info.traits = {.quadratic = true,
                 .hessian = true,
                 .exchanges = true,
                 .balanced = true,
                 .smoothness = true,
                 .region = make_birkhoff(1)->features(),
                 .automatic = "DCA-FW-ES-FACE-SWAP-BAL(steps=10)"};
  info.answer = kPermutation;
  const auto size = static_cast<double>(n);
  info.workload = {1e-6 + (4e-9 + 4e-11 * size) * size * size, 20 * size, 200 * size};
  // The data in several forms, the point and its running quantities, and the products' buffers.
  info.bytes = 36.0 * sizeof(double) * static_cast<double>(n * n);
  return info;
}

InstanceInfo describe_generated_qap(const InstanceSpec& spec) {
  check_size(spec, 1, kMaxQapSize);
  InstanceInfo info = describe_qap(spec, spec.size);
  info.name = info.content = fmt::format("qap-{}", spec.size);
  info.seeded = true;
  return info;
}

InstanceInfo describe_qap_file(const InstanceSpec& spec, const QapFile& file) {
  InstanceInfo info = describe_qap(spec, file.data.n);
  info.name = spec.file.stem().string();
  info.content = fmt::format("qap {} {}", to_string(hash_numbers(file.data.a)),
                             to_string(hash_numbers(file.data.b)));
  info.best_known = file.best_known;
  info.warnings = file.warnings;
  return info;
}

InstanceInfo inspect_qap(const InstanceSpec& spec) {
  return spec.file.empty() ? describe_generated_qap(spec)
                           : describe_qap_file(spec, read_qap(spec.file));
}

std::unique_ptr<Instance> build_qap(const InstanceSpec& spec) {
  if (spec.file.empty()) {
    InstanceInfo info = describe_generated_qap(spec);
    return std::make_unique<QapInstance>(std::move(info), generate(spec));
  }
  QapFile file = read_qap(spec.file);
  InstanceInfo info = describe_qap_file(spec, file);
  return std::make_unique<QapInstance>(std::move(info), std::move(file.data));
}

}  // namespace

Family qap_family() {
  return {{{"qap", "quadratic assignment, relaxed to the Birkhoff polytope", 0}, true, true},
          inspect_qap,
          build_qap,
          [](const InstanceSpec& spec, const std::filesystem::path& path) {
            write_qap(generate(spec), path);
          }};
}

}  // namespace dcsweep
