// Minimise f(x) - g(x) over a compact convex set that is known through its linear oracle.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "dcsweep/run.hpp"

namespace dcsweep {

/// A convex function. `gradient` sets every entry of `out`; for g, a subgradient will do.
struct Function {
  std::function<double(std::span<const double> x)> value;
  std::function<void(std::span<const double> x, std::span<double> out)> gradient;
};

/// Writes a point of the set that minimises <direction, .> into `vertex`, which arrives as zeros.
using Oracle = std::function<void(std::span<const double> direction, std::span<double> vertex)>;

/// The oracle of a region that `dcsweep list` names, as in make_oracle("l1-ball", 100,
/// {{"radius", 5}}). It keeps state: use one for each thread. Throws InputError.
Oracle make_oracle(const std::string& region, std::size_t dimension,
                   const std::map<std::string, double>& parameters = {});

struct Problem {
  Function f;  ///< Smooth.
  Function g;
  Oracle oracle;
  std::vector<double> start;  ///< A point of the set.
};

struct Options {
  /// A variant's name, with parameters if wanted: "DCA-BPCG-WS-ES(theta=0.5)".
  std::string variant = "DCA-BPCG-WS-ES";
  Limits limits;
  /// Called after each DCA iteration with the point that it reached.
  std::function<void(const Iteration&, std::span<const double> x)> callback;
};

/// Throws InputError if the problem is incomplete or the variant does not suit it. An exception or
/// a non-finite value during the run gives the status `failed`, with a message.
Summary solve(const Problem& problem, const Options& options = {});

}  // namespace dcsweep
