// dcsweep with a family, a region, a metric and a method of your own: portfolios of few assets.
// Minimise x'Cx / 2 - r'x - concentration |x|^2 / 2 over the portfolios that a budget can buy.
#include <algorithm>
#include <dcsweep/define.hpp>
#include <dcsweep/main.hpp>
#include <numeric>
#include <random>

namespace {

using dcsweep::InstanceView, dcsweep::Settings;
using Input = std::span<const double>;
using Vector = std::vector<double>;

dcsweep::Model portfolio(std::size_t n, std::uint64_t seed, const Settings& given) {
  std::mt19937_64 engine(seed);
  const auto draw = [&](double least) {
    Vector values(n);
    for (double& value : values) value = least + static_cast<double>(engine() >> 11) * 0x1p-53;
    return values;
  };
  const Vector exposure = draw(0), returns = draw(0), prices = draw(0.5);
  dcsweep::Quadratic risk{.matrix = Vector(n * n), .linear = Vector(n)};
  dcsweep::Quadratic reward{.matrix = Vector(n * n), .linear = returns};
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j)
      risk.matrix[i * n + j] = exposure[i] * exposure[j] + (i == j);
    reward.matrix[i * n + i] = given.at("concentration").number;
  }
  const auto income = [returns](Input x) {
    return std::inner_product(x.begin(), x.end(), returns.begin(), 0.0);
  };
  return {.dimension = n,
          .f = {risk},
          .g = {reward},
          .region = {.name = "affordable"},
          .metrics = {{"income", income}},
          .data = {{"prices", prices}}};
}

/// x >= 0 and prices'x <= money. Its vertices spend nothing, or all on one asset.
dcsweep::Domain affordable(const InstanceView& instance, const Settings& given) {
  const Vector prices = instance.data->at("prices");
  const double money = given.at("money").number;
  const auto oracle = [=](Input direction, std::span<double> vertex) {
    std::size_t best = 0;
    for (std::size_t i = 0; i < prices.size(); ++i) {
      if (direction[i] / prices[i] < direction[best] / prices[best]) best = i;
    }
    if (direction[best] < 0) vertex[best] = money / prices[best];
  };
  const auto violation = [=](Input x) {
    const double spent = std::inner_product(x.begin(), x.end(), prices.begin(), 0.0);
    return std::max({spent - money, -std::ranges::min(x), 0.0});
  };
  return {.oracle = oracle, .violation = violation};
}

/// Frank-Wolfe on a running mean of the gradients.
void averaged_step(dcsweep::Iterate& run) {
  const double weight = run.iteration() == 0 ? 1 : run.parameters().at("weight").number;
  Vector& mean = run.memory()["mean"];
  mean.resize(run.point().size());
  for (std::size_t i = 0; i < mean.size(); ++i) mean[i] += weight * (run.gradient()[i] - mean[i]);
  const double step = 2 / static_cast<double>(run.iteration() + 2);
  Vector y = run.vertex(mean);
  for (std::size_t i = 0; i < y.size(); ++i) y[i] = (1 - step) * run.point()[i] + step * y[i];
  run.move_to(y);
}

}  // namespace

int main(int argc, char** argv) {
  dcsweep::define_family({.name = "portfolio",
                          .parameters = {{.name = "concentration", .fallback = 0.5, .least = 0}},
                          .generate = portfolio});
  dcsweep::define_region({.name = "affordable",
                          .parameters = {{.name = "money", .fallback = 1, .least = 0}},
                          .make = affordable});
  dcsweep::define_metric({.name = "holdings", .measure = [](const InstanceView&, Input x) {
                            return std::ranges::count_if(x, [](double v) { return v > 1e-3; });
                          }});
  dcsweep::define_method(
      {.name = "AVERAGED",
       .parameters = {{.name = "weight", .fallback = 0.5, .least = 0, .most = 1}},
       .step = averaged_step});
  return dcsweep::main(argc, argv);
}
