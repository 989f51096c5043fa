#include "regions/assignment/assignment.hpp"

#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>

#include "numeric/kernels.hpp"
#include "python/native/bridge.hpp"

namespace dcsweep::python {
namespace {

/// Fewer costs than this take well under a second.
constexpr std::size_t kLongAssignment = 1'500'000;

/// Ties go to the diagonal, as they do in SciPy for constant costs.
std::vector<int> diagonal_if_tied(ConstSpan costs, std::span<const int> found) {
  const std::size_t columns = costs.size() / found.size();
  double gain = 0;
  double loss = 0;
  for (std::size_t i = 0; i < found.size(); ++i) {
    const double change = costs[i * columns + i] - costs[i * columns + found[i]];
    (change < 0 ? gain : loss) += std::abs(change);
  }
  std::vector<int> chosen(found.begin(), found.end());
  if (loss == gain && std::isfinite(loss)) std::iota(chosen.begin(), chosen.end(), 0);
  return chosen;
}

/// The messages are SciPy's.
std::vector<int> assign(ConstSpan costs, std::size_t rows) {
  constexpr double kLowest = -std::numeric_limits<double>::infinity();
  // A finite sum, which is quick to take, vouches for every entry.
  if (!std::isfinite(dot(costs, costs))) {
    for (const double cost : costs) {
      if (!(cost > kLowest)) throw InputError("matrix contains invalid numeric entries");
    }
  }
  const std::size_t columns = costs.size() / rows;
  AssignmentSolver solver(columns);
  try {
    const std::span<const int> found =
        rows == columns ? solver.solve(costs) : solver.solve_wide(costs, rows);
    return diagonal_if_tied(costs, found);
  } catch (const std::runtime_error&) {
    throw InputError("cost matrix is infeasible");
  }
}

py::object linear_assignment(const py::object& costs, std::size_t rows) {
  const Buffer buffer(costs);
  const auto columns = std::make_shared<std::vector<int>>();
  if (buffer.as<double>().size() < kLongAssignment) {
    const py::gil_scoped_release released;
    *columns = assign(buffer.as<double>(), rows);
  } else {
    run_aside([columns, rows, copy = to_vector(costs)](auto&) { *columns = assign(copy, rows); });
  }
  return to_array(*columns);
}

}  // namespace

void bind_assignment(py::module_& module) { module.def("assign", linear_assignment); }

}  // namespace dcsweep::python
