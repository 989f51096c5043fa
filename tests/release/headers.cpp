// Every name of the four released headers, used in the ways that break most easily: by position,
// by structured binding and through function pointers. If this stops compiling, so do users'
// programs: change the header, not this file.
#include "headers.hpp"

#include <dcsweep/extend.hpp>
#include <dcsweep/main.hpp>
#include <dcsweep/run.hpp>
#include <dcsweep/solver.hpp>

#include <cmath>
#include <source_location>
#include <type_traits>

namespace {

namespace dc = dcsweep;
using In = std::span<const double>;
using Out = std::span<double>;
using Numbers = std::map<std::string, double>;
using Text = std::string;
using Count = std::int64_t;

void expect(bool holds, std::source_location where = std::source_location::current()) {
  if (!holds) throw std::logic_error("headers.cpp:" + std::to_string(where.line()) + " is false");
}

template <class Call>
bool is_refused(const Call& call) {
  try {
    call();
  } catch (const dc::InputError& error) {
    return *error.what() != '\0';
  }
  return false;
}

/// The binding at a position is the member of that name, and has that type.
template <class Type>
void same(Type& binding, Type& member) {
  expect(&binding == &member);
}

static_assert(std::is_same_v<dc::Parameters, Numbers>);
static_assert(std::is_same_v<dc::Oracle, std::function<void(In, Out)>>);
static_assert(std::is_base_of_v<std::runtime_error, dc::InputError>);
static_assert(std::is_constructible_v<dc::InputError, const char*>);
static_assert(std::is_same_v<std::underlying_type_t<dc::Status>, std::uint8_t>);

// With `auto`, an overload would make the name ambiguous, as it would for a user.
template <auto function, class Type>
constexpr bool kHasType = std::is_convertible_v<decltype(function), Type*>;
static_assert(kHasType<&dc::main, int(int, char**)>);
static_assert(kHasType<&dc::solve, dc::Summary(const dc::Problem&, const dc::Options&)>);
static_assert(kHasType<&dc::make_oracle, dc::Oracle(const Text&, std::size_t, const Numbers&)>);
static_assert(kHasType<&dc::register_family, void(dc::FamilyDefinition)>);
static_assert(kHasType<&dc::register_region, void(dc::RegionDefinition)>);
static_assert(kHasType<&dc::register_subsolver, void(dc::SubsolverDefinition)>);

/// A user's stand-in for testing a subsolver: a new pure virtual function would make it abstract.
class StandIn final : public dc::Subproblem {
 public:
  In point() const override { return {}; }
  In gradient() const override { return {}; }
  double fw_gap() const override { return 0; }
  In weights() const override { return {}; }
  In scores() override { return {}; }
  std::size_t best_atom() override { return 0; }
  std::size_t worst_atom() override { return 0; }
  void step_toward_vertex() override {}
  void step_away_from(std::size_t /*atom*/) override {}
  void step_to_vertex_from(std::size_t /*atom*/) override {}
  void step_between(std::size_t /*from*/, std::size_t /*to*/) override {}
  void step_weights(In /*change*/) override {}
};
static_assert(!std::is_abstract_v<StandIn>);

void check_statuses() {
  std::string_view (*const name)(dc::Status) = &dc::to_string;
  using enum dc::Status;
  Text names;
  for (const dc::Status status : {converged, iteration_limit, time_limit, stalled, failed}) {
    names += std::to_string(static_cast<int>(status)) + Text(name(status));
  }
  expect(names == "0converged1iteration_limit2time_limit3stalled4failed");
}

void check_limits() {
  dc::Limits limits{1e-3, 1e-4, 5, 6, 7.0};
  auto& [tolerance, relative_tolerance, max_outer, max_inner, time_limit] = limits;
  same<double>(tolerance, limits.tolerance);
  same<double>(relative_tolerance, limits.relative_tolerance);
  same<Count>(max_outer, limits.max_outer);
  same<Count>(max_inner, limits.max_inner);
  same<double>(time_limit, limits.time_limit);
  limits = {};
  expect(tolerance == 1e-6 && relative_tolerance == 0 && max_outer == 200 && max_inner == 10000);
  expect(std::isinf(time_limit));
}

void check_results() {
  dc::Iteration end{1.0, 2.0, 3, 4.0};
  auto& [value, gap, calls, time] = end;
  same<double>(value, end.objective);
  same<double>(gap, end.dc_gap);
  same<Count>(calls, end.lmo_calls);
  same<double>(time, end.seconds);

  dc::Summary summary{dc::Status::stalled, "why", 1, 2, 3.0, 4.0, 5.0, 6.0, 7.0, {end}, {8.0}};
  auto& [status, message, iterations, lmo_calls, seconds, cpu_seconds, objective, dc_gap,
         stationarity, trace, point] = summary;
  same<dc::Status>(status, summary.status);
  same<Text>(message, summary.message);
  same<Count>(iterations, summary.iterations);
  same<Count>(lmo_calls, summary.lmo_calls);
  same<double>(seconds, summary.seconds);
  same<double>(cpu_seconds, summary.cpu_seconds);
  same<double>(objective, summary.objective);
  same<double>(dc_gap, summary.dc_gap);
  same<double>(stationarity, summary.stationarity);
  same<std::vector<dc::Iteration>>(trace, summary.trace);
  same<std::vector<double>>(point, summary.point);
  summary = {};
  expect(status == dc::Status::failed && std::isnan(objective) && std::isnan(dc_gap));
}

/// scale / 2 * |x - (centre, centre, ...)|^2
dc::Function bowl(double scale, double centre) {
  dc::Function function{[=](In x) {
                          double sum = 0;
                          for (const double entry : x) sum += (entry - centre) * (entry - centre);
                          return scale * sum / 2;
                        },
                        [=](In x, Out out) {
                          for (std::size_t i = 0; i < x.size(); ++i)
                            out[i] = scale * (x[i] - centre);
                        }};
  auto& [value, gradient] = function;
  same<std::function<double(In)>>(value, function.value);
  same<std::function<void(In, Out)>>(gradient, function.gradient);
  return function;
}

/// 2 (x - 1/2)^2 - x^2 / 2 in each coordinate is least at x = 2/3, where it is -1/6.
void check_solve() {
  dc::Problem problem{bowl(4, 0.5), bowl(1, 0), dc::make_oracle("box", 2), {0.0, 1.0}};
  auto& [f, g, oracle, start] = problem;
  same<dc::Function>(f, problem.f);
  same<dc::Function>(g, problem.g);
  same<dc::Oracle>(oracle, problem.oracle);
  same<std::vector<double>>(start, problem.start);
  const dc::Summary solved = dc::solve(problem);
  expect(solved.status == dc::Status::converged && std::abs(solved.objective + 1.0 / 3) < 1e-5);
  expect(std::abs(solved.point.at(0) - 2.0 / 3) < 1e-2);

  Count calls = 0;
  dc::Options options{"DCA-FW-ES(theta=0.5)", {1e-9, 0, 2}, [&](const dc::Iteration&, In x) {
                        calls += std::ssize(x);
                      }};
  auto& [variant, limits, callback] = options;
  same<Text>(variant, options.variant);
  same<dc::Limits>(limits, options.limits);
  same<std::function<void(const dc::Iteration&, In)>>(callback, options.callback);
  expect(dc::solve(problem, options).status == dc::Status::iteration_limit && calls == 4);
  expect(dc::Options{}.variant == "DCA-BPCG-WS-ES");

  expect(is_refused([] { dc::solve({}); }));
  expect(is_refused([&] { dc::solve(problem, {"DCA-NONE"}); }));
  expect(is_refused([] { dc::make_oracle("l1-ball", 2, {{"radius", -1}}); }));
}

void check_family() {
  dc::DcFunctions functions{2, bowl(4, 0.5), bowl(1, 0), {0.0, 1.0}};
  auto& [dimension, f, g, start] = functions;
  same<std::size_t>(dimension, functions.dimension);
  same<dc::Function>(f, functions.f);
  same<dc::Function>(g, functions.g);
  same<std::vector<double>>(start, functions.start);

  const auto make = [functions](const auto&...) { return functions; };
  dc::FamilyDefinition family{"bowls", "two bowls", 2, "box", {{"upper", 2}}, make, make};
  auto& [name, description, version, region, region_parameters, generate, read] = family;
  same<Text>(name, family.name);
  same<Text>(description, family.description);
  same<int>(version, family.version);
  same<Text>(region, family.region);
  same<Numbers>(region_parameters, family.region_parameters);
  same<std::function<dc::DcFunctions(std::size_t, std::uint64_t)>>(generate, family.generate);
  same<std::function<dc::DcFunctions(const std::filesystem::path&)>>(read, family.read);
  dc::register_family(family);
  expect(is_refused([&] { dc::register_family(family); }));
  family = {};
  expect(version == 1 && region == "simplex");
}

void check_region() {
  dc::RegionDefinition region{"origin",
                              "one point",
                              {{"unused", 1}},
                              [](std::size_t, const Numbers&) { return [](In, Out) {}; },
                              [](In x, const Numbers&) { return std::abs(x[0]); }};
  auto& [name, description, parameters, make_oracle, violation] = region;
  same<Text>(name, region.name);
  same<Text>(description, region.description);
  same<Numbers>(parameters, region.parameters);
  same<std::function<dc::Oracle(std::size_t, const Numbers&)>>(make_oracle, region.make_oracle);
  same<std::function<double(In, const Numbers&)>>(violation, region.violation);
  dc::register_region(region);
  expect(is_refused([&] { dc::register_region(region); }));
}

void check_subsolver() {
  dc::SubsolverDefinition subsolver{"PLAIN", "FW", &dc::Subproblem::step_toward_vertex};
  auto& [name, description, step] = subsolver;
  same<Text>(name, subsolver.name);
  same<Text>(description, subsolver.description);
  same<std::function<void(dc::Subproblem&)>>(step, subsolver.step);
  dc::register_subsolver(subsolver);
  expect(is_refused([&] { dc::register_subsolver(subsolver); }));
}

}  // namespace

void check_headers() {
  check_statuses();
  check_limits();
  check_results();
  check_solve();
  check_family();
  check_region();
  check_subsolver();
}
