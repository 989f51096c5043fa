// The solver as a library: minimises |x - c|^2 / 2 - |x|_2 over the l1-ball of radius 10.
// The answer is c moved one unit away from the origin: (3.6, 4.8).
#include <array>
#include <cmath>
#include <cstdio>
#include <dcsweep/solver.hpp>

int main() {
  constexpr std::array c{3.0, 4.0};
  dcsweep::Problem problem;
  problem.f.value = [&](auto x) { return std::pow(std::hypot(x[0] - c[0], x[1] - c[1]), 2) / 2; };
  problem.f.gradient = [&](auto x, auto out) {
    for (const int i : {0, 1}) out[i] = x[i] - c[i];
  };
  problem.g.value = [](auto x) { return std::hypot(x[0], x[1]); };
  problem.g.gradient = [](auto x, auto out) {
    const double norm = std::hypot(x[0], x[1]);
    for (const int i : {0, 1}) out[i] = norm > 0 ? x[i] / norm : 0;
  };
  problem.oracle = dcsweep::make_oracle("l1-ball", 2, {{"radius", 10}});
  problem.start = {0, 0};

  dcsweep::Options options;
  options.limits.tolerance = 1e-10;
  options.callback = [](const dcsweep::Iteration& iteration, auto) {
    std::fprintf(stderr, "objective %g, DC gap %g\n", iteration.objective, iteration.dc_gap);
  };
  const dcsweep::Summary summary = dcsweep::solve(problem, options);
  if (summary.status != dcsweep::Status::converged) return 1;
  std::printf("%.3f %.3f\n", summary.point[0], summary.point[1]);
}
