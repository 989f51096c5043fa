// Families, regions, metrics and methods whose functions are Python's.
#include <stdexcept>

#include "dcsweep/define.hpp"
#include "families/family.hpp"
#include "families/user/metrics.hpp"
#include "methods/method.hpp"
#include "python/native/bridge.hpp"

namespace dcsweep::python {
namespace {

/// The fields that all kinds share, from a Definition of dcsweep/_define.py.
template <class Type>
Type described(const py::object& definition) {
  Type type{definition.attr("name").cast<std::string>(),
            definition.attr("description").cast<std::string>(),
            definition.attr("version").cast<int>()};
  if constexpr (requires { type.parameters; }) {
    const auto choices =
        definition.attr("choices").cast<std::map<std::string, std::vector<std::string>>>();
    for (const auto& [name, fallback] : to_settings(definition.attr("defaults"))) {
      type.parameters.push_back({name, fallback});
      if (choices.contains(name)) type.parameters.back().choices = choices.at(name);
    }
  }
  return type;
}

py::bytes path_bytes(const std::filesystem::path& path) { return {path.string()}; }

/// The data are copied only for a function that asks for the instance.
py::tuple to_tuple(const InstanceView& view, bool with_data) {
  return py::make_tuple(view.dimension, view.family, view.size, view.seed, path_bytes(view.file),
                        to_dict(view.parameters),
                        view.data && with_data ? to_dict(*view.data) : py::dict());
}

void add_python_family(const py::object& definition, const py::object& function, bool takes_files,
                       bool takes_seed) {
  auto family = described<FamilyType>(definition);
  const Kept kept = keep(function);
  if (takes_files) {
    family.read = [kept](const std::filesystem::path& file, const Settings& given) {
      return in_python([&] { return to_model((*kept)(to_dict(given), path_bytes(file))); });
    };
    if (takes_seed) {
      family.read_seeded = [kept](const std::filesystem::path& file, std::uint64_t seed,
                                  const Settings& given) {
        return in_python([&] { return to_model((*kept)(to_dict(given), path_bytes(file), seed)); });
      };
    }
  } else {
    family.generate = [kept](std::size_t size, std::uint64_t seed, const Settings& given) {
      return in_python([&] { return to_model((*kept)(to_dict(given), size, seed)); });
    };
  }
  families().forget_users(family.name);
  define_family(std::move(family));
}

void add_python_region(const py::object& definition, const py::object& function, bool with_data) {
  auto region = described<RegionType>(definition);
  region.make = [kept = keep(function), with_data](const InstanceView& view,
                                                   const Settings& given) {
    return in_python([&] { return to_domain((*kept)(to_dict(given), to_tuple(view, with_data))); });
  };
  region_kinds().forget_users(region.name);
  define_region(std::move(region));
}

void add_python_metric(const py::object& definition, const py::object& function, bool with_data,
                       std::vector<std::string> of_families) {
  auto metric = described<MetricType>(definition);
  metric.families = std::move(of_families);
  metric.measure = [kept = keep(function), with_data](const InstanceView& view, ConstSpan x) {
    return in_python(
        [&] { return (*kept)(to_array(x), to_tuple(view, with_data)).cast<double>(); });
  };
  metric_kinds().forget_users(metric.name);
  define_metric(std::move(metric));
}

/// Python may keep it for longer than the step that it serves.
struct Loan {
  Iterate* lent = nullptr;

  Iterate& iterate() const {
    if (lent == nullptr) throw std::runtime_error("an Iterate is of use only during its own step");
    return *lent;
  }

  template <class Call>
  auto released(const py::object& array, const Call& call) const {
    std::vector<double> x = to_vector(array);
    Iterate& target = iterate();
    const py::gil_scoped_release release;
    return call(target, x);
  }
};

void take_step(const py::object& function, Iterate& iterate) {
  const auto loan = std::make_shared<Loan>(Loan{&iterate});
  const std::unique_ptr<Loan, void (*)(Loan*)> ending(loan.get(),
                                                      [](Loan* l) { l->lent = nullptr; });
  iterate.memory() = to_arrays(function(to_dict(iterate.parameters()), loan, iterate.iteration(),
                                        to_dict(iterate.memory())));
}

void add_python_method(const py::object& definition, const py::object& function, bool projects) {
  auto method = described<MethodType>(definition);
  method.projects = projects;
  method.step = [kept = keep(function)](Iterate& iterate) {
    in_python([&] { take_step(*kept, iterate); });
  };
  methods().forget_users(method.name);
  define_method(std::move(method));
}

py::tuple evaluate_part(const Loan& loan, bool of_f, const py::object& point) {
  std::vector<double> gradient;
  const double value = loan.released(point, [&](Iterate& iterate, ConstSpan x) {
    const Function& part = of_f ? iterate.f() : iterate.g();
    gradient.resize(x.size());
    part.gradient(x, gradient);
    return part.value(x);
  });
  return py::make_tuple(value, to_array(gradient));
}

void bind_loan(py::module_& module) {
  using Array = const py::object&;
  py::class_<Loan, std::shared_ptr<Loan>>(module, "Loan")
      .def("point", [](const Loan& loan) { return to_array(loan.iterate().point()); })
      .def("objective", [](const Loan& loan) { return loan.iterate().objective(); })
      .def("gradient", [](const Loan& loan) { return to_array(loan.iterate().gradient()); })
      .def("part", evaluate_part)
      .def("change_to", [](const Loan& loan,
                           Array y) { return loan.released(y, std::mem_fn(&Iterate::change_to)); })
      .def("move_to",
           [](const Loan& loan, Array y) { loan.released(y, std::mem_fn(&Iterate::move_to)); })
      .def("vertex",
           [](const Loan& loan, Array d) {
             return to_array(loan.released(d, std::mem_fn(&Iterate::vertex)));
           })
      .def("project", [](const Loan& loan, Array y) {
        return to_array(loan.released(y, [](Iterate& iterate, std::vector<double>& x) {
          iterate.project(x);
          return x;
        }));
      });
}

}  // namespace

void bind_defining(py::module_& module) {
  bind_loan(module);
  module.def("define_family", add_python_family);
  module.def("define_region", add_python_region);
  module.def("define_metric", add_python_metric);
  module.def("define_method", add_python_method);
}

}  // namespace dcsweep::python
