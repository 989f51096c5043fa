// A Problem or Region of dcsweep/_problem.py as the solver's own.
#include <algorithm>

#include "python/native/bridge.hpp"

namespace dcsweep::python {
namespace {

/// Python gives a value and its gradient together, and the solver asks for them one by one.
class LastCall {
 public:
  explicit LastCall(py::object function) : function_(keep(std::move(function))) {}

  const LastCall& at(ConstSpan x) {
    if (std::ranges::equal(x, x_)) return *this;
    x_.clear();
    gradient.resize(x.size());
    in_python([&] {
      const py::tuple pair = (*function_)(to_array(x));
      value = pair[0].cast<double>();
      copy_array(pair[1], gradient);
    });
    x_.assign(x.begin(), x.end());
    return *this;
  }

  double value = 0;
  std::vector<double> gradient;

 private:
  Kept function_;
  std::vector<double> x_;
};

Term to_term(const py::object& term) {
  if (PyCallable_Check(term.ptr()) == 0) {
    const py::tuple parts = term;
    return Quadratic{to_vector(parts[0]), to_vector<int>(parts[1]), to_vector<int>(parts[2]),
                     to_vector(parts[3]), parts[4].cast<double>()};
  }
  const auto last = std::make_shared<LastCall>(term);
  return Function{
      [last](ConstSpan x) { return last->at(x).value; },
      [last](ConstSpan x, Span out) { std::ranges::copy(last->at(x).gradient, out.begin()); }};
}

std::vector<Term> to_terms(const py::list& terms) {
  std::vector<Term> all;
  all.reserve(terms.size());
  for (std::size_t k = 0; k < terms.size(); ++k) all.push_back(to_term(terms[k]));
  return all;
}

std::function<double(ConstSpan)> to_measure(const py::object& function) {
  if (function.is_none()) return nullptr;
  return [kept = keep(function)](ConstSpan x) {
    return in_python([&] { return (*kept)(to_array(x)).cast<double>(); });
  };
}

Oracle to_map(const py::object& function) {
  if (function.is_none()) return nullptr;
  return [kept = keep(function)](ConstSpan x, Span out) {
    in_python([&] { copy_array((*kept)(to_array(x)), out); });
  };
}

}  // namespace

Domain to_domain(const py::object& region) {
  Domain domain{region.attr("name").cast<std::string>(), to_settings(region.attr("parameters")),
                to_map(region.attr("oracle")), to_measure(region.attr("violation"))};
  if (Oracle project = to_map(region.attr("project"))) {
    domain.project = [project = std::move(project)](Span x) { project(x, x); };
  }
  return domain;
}

Model to_model(const py::object& problem) {
  Model model{.dimension = problem.attr("dimension").cast<std::size_t>(),
              .f = to_terms(problem.attr("f")),
              .g = to_terms(problem.attr("g")),
              .region = to_domain(problem.attr("region")),
              .start = to_vector(problem.attr("start")),
              .data = to_arrays(problem.attr("data")),
              .shape = problem.attr("layout").cast<std::vector<std::size_t>>()};
  const py::dict metrics = problem.attr("metrics");
  for (const auto& item : metrics) {
    model.metrics[item.first.cast<std::string>()] = to_measure(metrics[item.first]);
  }
  return model;
}

}  // namespace dcsweep::python
