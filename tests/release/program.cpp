// A user's program with a family, a region and a subsolver of its own, as written against the first
// release. The recorded stores hold its results, so its numbers must stay as they are.
#include <dcsweep/extend.hpp>
#include <dcsweep/main.hpp>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <random>

#include "headers.hpp"

namespace {

using Point = std::span<const double>;
using Gradient = std::span<double>;

/// f = sum (x - c)^4 / 4 + (x - c)^2, and g = sum sqrt(1 + x^2).
dcsweep::DcFunctions wells(const std::vector<double>& centre) {
  dcsweep::DcFunctions result;
  result.dimension = centre.size();
  result.f.value = [centre](Point x) {
    double sum = 0;
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double square = (x[i] - centre[i]) * (x[i] - centre[i]);
      sum += square * square / 4 + square;
    }
    return sum;
  };
  result.f.gradient = [centre](Point x, Gradient out) {
    for (std::size_t i = 0; i < x.size(); ++i) {
      const double offset = x[i] - centre[i];
      out[i] = offset * offset * offset + 2 * offset;
    }
  };
  result.g.value = [](Point x) {
    double sum = 0;
    for (const double entry : x) sum += std::sqrt(1 + entry * entry);
    return sum;
  };
  result.g.gradient = [](Point x, Gradient out) {
    std::ranges::transform(x, out.begin(), [](double v) { return v / std::sqrt(1 + v * v); });
  };
  return result;
}

dcsweep::DcFunctions generate_wells(std::size_t size, std::uint64_t seed) {
  if (size == 13) throw std::runtime_error("no wells of this size");
  std::mt19937_64 random(seed);
  std::vector<double> centre(size);
  for (double& entry : centre) entry = std::ldexp(static_cast<double>(random() >> 40), -24) - 0.5;
  return wells(centre);
}

dcsweep::DcFunctions read_wells(const std::filesystem::path& file) {
  std::ifstream in(file);
  dcsweep::DcFunctions result = wells({std::istream_iterator<double>(in), {}});
  result.start.assign(result.dimension, 0);
  return result;
}

/// 0 <= x[0] <= x[1] <= ... <= top. A vertex is zero up to some place, and top from there.
dcsweep::Oracle stairs_oracle(std::size_t dimension, const dcsweep::Parameters& parameters) {
  return [dimension, top = parameters.at("top")](Point direction, std::span<double> vertex) {
    double sum = 0;
    double least = 0;
    std::size_t from = dimension;
    for (std::size_t i = dimension; i-- > 0;) {
      sum += direction[i];
      if (sum >= least) continue;
      least = sum;
      from = i;
    }
    std::ranges::fill(vertex.subspan(from), top);
  };
}

double stairs_violation(Point x, const dcsweep::Parameters& parameters) {
  double worst = std::max({0.0, -x.front(), x.back() - parameters.at("top")});
  for (std::size_t i = 1; i < x.size(); ++i) worst = std::max(worst, x[i - 1] - x[i]);
  return worst;
}

/// Takes each kind of step, depending on how far the atoms' scores spread.
void mixed_step(dcsweep::Subproblem& problem) {
  const std::size_t best = problem.best_atom();
  const std::size_t worst = problem.worst_atom();
  const double spread = (problem.scores()[worst] - problem.scores()[best]) / problem.fw_gap();
  if (spread < 0.25) {
    problem.step_toward_vertex();
  } else if (spread < 0.5) {
    problem.step_to_vertex_from(worst);
  } else if (spread < 0.75) {
    problem.step_between(worst, best);
  } else if (spread < 1.5) {
    std::vector<double> change(problem.weights().size());
    change[worst] = -1;
    change[best] = 1;
    problem.step_weights(change);
  } else {
    problem.step_away_from(worst);
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc == 2 && std::string_view(argv[1]) == "check-headers") {
    check_headers();
    return 0;
  }
  dcsweep::register_region({"stairs", "rising", {{"top", 1}}, stairs_oracle, stairs_violation});
  dcsweep::register_family(
      {"wells", "quartic wells", 3, "l1-ball", {{"radius", 2}}, generate_wells, read_wells});
  dcsweep::register_subsolver({"MIXED", "every kind of step", mixed_step});
  return dcsweep::main(argc, argv);
} catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}
