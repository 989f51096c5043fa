#include "families/qap/qap_instance.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "families/family.hpp"
#include "families/qap/exact/exact_objective.hpp"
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

}  // namespace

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
  // Here a balanced step's product in doubles costs ten of these, and gains less.
  if (n > 256) {
    info.traits.automatic = "DCA-BPCG-FACE(steps=40,split=none)";
    info.traits.automatic_version = 1;
  }
  info.answer = kPermutation;
  const auto size = static_cast<double>(n);
  info.workload = {1e-6 + (4e-9 + 4e-11 * size) * size * size, 20 * size, 200 * size};
  // The data in several forms, the point and its running quantities, and the products' buffers.
  info.bytes = 36.0 * sizeof(double) * static_cast<double>(n * n);
  return info;
}

QapInstance::QapInstance(InstanceInfo info, QapData data, double constant)
    : Instance(std::move(info)),
      data_(std::move(data)),
      constant_(constant),
      phi_(data_, 1),
      whole_phi_(whole_cross(data_, phi_)),
      answer_(data_) {}

std::vector<double> QapInstance::start(const std::string& name, std::uint64_t seed) const {
  const auto n = static_cast<std::size_t>(data_.n);
  std::vector<double> x(n * n, name == "barycenter" ? 1.0 / data_.n : 0.0);
  if (name == "barycenter") return x;
  std::vector<int> p = Random(seed, Random::Stream::start, n).permutation(data_.n);
  if (name == "identity") std::iota(p.begin(), p.end(), 0);
  for (std::size_t i = 0; i < n; ++i) x[i * n + p[i]] = 1;
  return x;
}

Function QapInstance::f() const {
  const Function square = plain_part(data_, 1);
  const ConstSpan c = data_.linear;
  return {
      [=, this](ConstSpan x) { return square.value(x) + (c.empty() ? 0 : dot(c, x)) + constant_; },
      [=](ConstSpan x, Span out) {
        square.gradient(x, out);
        if (!c.empty()) add_scaled(1, c, out);
      }};
}

Function QapInstance::g() const { return plain_part(data_, -1); }

Evaluation QapInstance::evaluate(ConstSpan x) const {
  Evaluation phi;
  phi.gradient = cross_gradient(data_.a, x, data_.b, data_.n);
  phi.gradient_sizes =
      cross_gradient(magnitudes(data_.a), magnitudes(x), magnitudes(data_.b), data_.n);
  phi.value = dot(phi.gradient, x) / 2 + constant_;
  phi.value_size = std::abs(constant_);
  if (data_.linear.empty()) return phi;
  phi.value += dot(data_.linear, x);
  add_scaled(1, data_.linear, phi.gradient);
  add_scaled(1, magnitudes(data_.linear), phi.gradient_sizes);
  return phi;
}

std::unique_ptr<Objective> QapInstance::objective(Split split) const {
  const QapSplit* f = split == Split::none ? nullptr : &made_split(split);
  const bool is_exact =
      f == nullptr ? whole_phi_.has_value() : split == Split::own && whole_squares_;
  std::unique_ptr<Hessians> hessians = make_qap_hessians(
      phi_, f, data_.linear, constant_, threads_that_pay(f != nullptr ? f->cross : phi_, is_exact));
  if (is_exact) {
    return make_exact_objective(std::move(hessians), *whole_phi_,
                                f != nullptr ? &*whole_squares_ : nullptr);
  }
  return std::make_unique<QuadraticObjective>(std::move(hessians), dimension(), split);
}

const QapSplit& QapInstance::made_split(Split split) const {
  const bool is_balanced = split == Split::balanced;
  std::optional<QapSplit>& f = splits_[is_balanced ? 1 : 0];
  const std::scoped_lock lock(mutex_);
  if (f) return *f;
  f.emplace(is_balanced ? balanced(data_) : data_);
  if (whole_phi_ && !is_balanced) whole_squares_ = whole_squares(*f, *whole_phi_);
  return *f;
}

}  // namespace dcsweep
