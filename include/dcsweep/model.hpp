// A problem as sums of terms over a region, and any method on it. The structs here may gain fields:
// fill them by name.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <map>
#include <span>
#include <string>
#include <variant>
#include <vector>

#include "dcsweep/parameters.hpp"
#include "dcsweep/solver.hpp"

namespace dcsweep {

/// x'Qx / 2 + linear'x + constant. Q need be neither symmetric nor definite: if the quadratics of f
/// or of g are not convex, the same multiple of |x|^2 is added to both.
struct Quadratic {
  /// Q row by row, or its non-zeros if it is sparse; empty for zero.
  std::vector<double> matrix = {};
  /// For a sparse Q: row i is entries row_starts[i] to row_starts[i + 1] - 1, in these columns.
  std::vector<int> row_starts = {};
  std::vector<int> columns = {};
  /// Empty for zero.
  std::vector<double> linear = {};
  double constant = 0;
};

using Term = std::variant<Function, Quadratic>;

/// A region that `dcsweep list` names, or else one that is given by its oracle.
struct Domain {
  std::string name = "simplex";
  Settings parameters = {};

  Oracle oracle = nullptr;
  /// Optional, beside an oracle: by how much x lies outside, and 0 inside.
  std::function<double(std::span<const double> x)> violation = nullptr;
  /// Optional, beside an oracle: replaces x by the nearest point of the region.
  std::function<void(std::span<double> x)> project = nullptr;
};

using Arrays = std::map<std::string, std::vector<double>>;

/// Minimise the sum of f's terms less the sum of g's. Those of f are smooth.
struct Model {
  std::size_t dimension = 0;
  std::vector<Term> f = {};
  std::vector<Term> g = {};
  Domain region = {};
  /// A point of the region. If empty, runs start at a vertex that the seed chooses.
  std::vector<double> start = {};
  /// Measures of the final point. Each is a column of the store and the report.
  std::map<std::string, std::function<double(std::span<const double> x)>> metrics = {};
  /// Anything that regions and metrics which are defined elsewhere should see.
  Arrays data = {};
  /// If x is a matrix, stored row by row: {rows, columns}. A region of matrices takes its shape
  /// from this, and refuses one that it cannot have. Empty for a vector.
  std::vector<std::size_t> shape = {};
};

struct SolveOptions {
  std::string variant = "auto";
  Limits limits = {};
  /// "stationarity", or empty for the method's own test.
  std::string stop_on = {};
  /// Keep the best of so many runs, or of those that fit in so many seconds. 0 sets no number.
  std::int64_t starts = 0;
  double budget = std::numeric_limits<double>::infinity();
  /// Decides random starts.
  std::uint64_t seed = 1;
  /// Whether to test the functions, the oracle and the start first. A rising objective or a clearly
  /// negative gap fails the run either way.
  bool check = true;
  /// Called after each iteration with the point that it reached.
  std::function<void(const Iteration&, std::span<const double> x)> callback = nullptr;
};

struct Minimum {
  /// Of the best run.
  Summary summary;
  /// The variant that ran, which for `auto` is what that stood for.
  std::string algorithm;
  std::map<std::string, double> metrics;
  std::int64_t starts = 1;
};

/// Throws InputError if the model is incomplete or the variant does not suit it. An exception or a
/// non-finite value during the run gives the status `failed`, with a message.
Minimum minimize(Model model, const SolveOptions& options = {});

}  // namespace dcsweep
