// A user's program, as written against the release 69b60ca: a family, a region, a metric and a
// method of its own, and a call of minimize(). The recorded stores hold its results, so its numbers
// must stay as they are.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <dcsweep/define.hpp>
#include <dcsweep/main.hpp>
#include <dcsweep/model.hpp>
#include <fstream>
#include <iterator>
#include <numeric>
#include <random>
#include <string_view>
#include <variant>

namespace {

using dcsweep::InstanceView, dcsweep::Settings;
using Input = std::span<const double>;
using Vector = std::vector<double>;

/// Programs may rely on a term having these two alternatives and no third.
struct CountCallbacks {
  int operator()(const dcsweep::Function& /*term*/) const { return 1; }
  int operator()(const dcsweep::Quadratic& /*term*/) const { return 0; }
};

/// sum d_i x_i^2 / 2 - pull sum sqrt(1 + x_i^2), with d = 1 + costs, over the shelf.
dcsweep::Model basket(const Vector& costs, const Settings& given) {
  const std::size_t n = costs.size();
  dcsweep::Quadratic risk{.matrix = Vector(n * n), .linear = Vector(n, -1)};
  for (std::size_t i = 0; i < n; ++i) risk.matrix[i * n + i] = 1 + costs[i];
  const double pull = given.at("shape").text == "flat, low" ? 0 : given.at("pull").number;
  const auto value = [pull](Input x) {
    double sum = 0;
    for (const double entry : x) sum += pull * std::sqrt(1 + entry * entry);
    return sum;
  };
  const auto gradient = [pull](Input x, std::span<double> out) {
    for (std::size_t i = 0; i < x.size(); ++i) out[i] = pull * x[i] / std::sqrt(1 + x[i] * x[i]);
  };
  const auto spent = [costs](Input x) {
    return std::inner_product(x.begin(), x.end(), costs.begin(), 0.0);
  };
  return {.dimension = n,
          .f = {risk},
          .g = {dcsweep::Function{value, gradient}},
          .region = {.name = "shelf"},
          .metrics = {{"spent", spent}},
          .data = {{"costs", costs}}};
}

dcsweep::Model generate_basket(std::size_t n, std::uint64_t seed, const Settings& given) {
  std::mt19937_64 engine(seed);
  Vector costs(n);
  for (double& cost : costs) cost = 0.5 + static_cast<double>(engine() >> 40) * 0x1p-24;
  return basket(costs, given);
}

dcsweep::Model read_basket(const std::filesystem::path& file, const Settings& given) {
  std::ifstream in(file);
  return basket({std::istream_iterator<double>(in), {}}, given);
}

/// 0 <= x_i <= height / costs_i.
dcsweep::Domain shelf(const InstanceView& instance, const Settings& given) {
  Vector top = instance.data->at("costs");
  for (double& entry : top) entry = given.at("height").number / entry;
  return {.oracle =
              [top](Input direction, std::span<double> vertex) {
                for (std::size_t i = 0; i < top.size(); ++i)
                  vertex[i] = direction[i] < 0 ? top[i] : 0;
              },
          .violation =
              [top](Input x) {
                double worst = 0;
                for (std::size_t i = 0; i < top.size(); ++i)
                  worst = std::max({worst, -x[i], x[i] - top[i]});
                return worst;
              },
          .project =
              [top](std::span<double> x) {
                for (std::size_t i = 0; i < top.size(); ++i) x[i] = std::clamp(x[i], 0.0, top[i]);
              }};
}

void heavy_ball_step(dcsweep::Iterate& run) {
  Vector& velocity = run.memory()["velocity"];
  velocity.resize(run.point().size());
  Vector y(run.point().begin(), run.point().end());
  for (std::size_t i = 0; i < y.size(); ++i) {
    velocity[i] = 0.5 * velocity[i] - run.parameters().at("rate").number * run.gradient()[i];
    y[i] += velocity[i];
  }
  run.project(y);
  run.move_to(y);
}

/// |x|^2 / 2 - x_0 over the box [0, 2]^2 is least at (1, 0).
bool minimizes() {
  const dcsweep::Model model{.dimension = 2,
                             .f = {dcsweep::Quadratic{.matrix = {1, 0, 0, 1}, .linear = {-1, 0}}},
                             .region = {.name = "box", .parameters = {{"upper", 2}}}};
  const dcsweep::Minimum found =
      dcsweep::minimize(model, {.variant = "PDCAE", .limits = {.max_outer = 1000}, .starts = 2});
  return std::visit(CountCallbacks(), model.f.front()) == 0 &&
         std::abs(found.summary.objective + 0.5) < 1e-6;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc == 2 && std::string_view(argv[1]) == "check-headers") return minimizes() ? 0 : 1;
  dcsweep::define_family({.name = "basket",
                          .version = 2,
                          .parameters = {{"pull", 0.5}, {"shape", "round"}},
                          .generate = generate_basket,
                          .read = read_basket});
  dcsweep::define_region({.name = "shelf", .parameters = {{"height", 1}}, .make = shelf});
  dcsweep::define_metric(
      {.name = "held", .families = {"basket", "hard"}, .measure = [](const InstanceView&, Input x) {
         return std::ranges::count_if(x, [](double v) { return v > 1e-3; });
       }});
  dcsweep::define_method({.name = "HEAVY",
                          .version = 3,
                          .parameters = {{"rate", 0.1}},
                          .projects = true,
                          .step = heavy_ball_step});
  return dcsweep::main(argc, argv);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
