#include <boost/test/unit_test.hpp>

#include "dcsweep/model.hpp"
#include "methods/variant.hpp"
#include "numeric/kernels.hpp"
#include "tests/input_helpers.hpp"
#include "tests/numeric_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

/// |x - c|^2 / 2 - |x|_1 / 4 over the l1-ball of radius 10. The ball is wide enough that each
/// coordinate ends at c_i + sign(c_i) / 4.
Problem shrinkage_reversed() {
  static const Vector c{1, -2, 0.5};
  Problem problem;
  problem.f = {[](ConstSpan x) { return dot(x, x) / 2 - dot(x, c); },
               [](ConstSpan x, Span out) {
                 for (std::size_t i = 0; i < x.size(); ++i) out[i] = x[i] - c[i];
               }};
  problem.g = {[](ConstSpan x) { return (std::abs(x[0]) + std::abs(x[1]) + std::abs(x[2])) / 4; },
               [](ConstSpan x, Span out) {
                 for (std::size_t i = 0; i < x.size(); ++i)
                   out[i] = x[i] == 0 ? 0 : std::copysign(0.25, x[i]);
               }};
  problem.oracle = make_oracle("l1-ball", 3, {{"radius", 10}});
  problem.start = {0, 0, 0};
  return problem;
}

}  // namespace

BOOST_AUTO_TEST_CASE(a_plain_problem_with_a_non_smooth_g_reaches_its_known_minimum) {
  Options options;
  std::int64_t calls = 0;
  options.callback = [&](const Iteration&, ConstSpan) { ++calls; };
  const Summary summary = solve(shrinkage_reversed(), options);
  BOOST_TEST(to_string(summary.status) == "converged");
  BOOST_TEST(distance(summary.point, Vector{1.25, -2.25, 0.75}) < 2e-3);
  BOOST_TEST(calls == summary.iterations);
}

BOOST_AUTO_TEST_CASE(oracle_calls_for_the_report_are_not_counted) {
  Problem problem = shrinkage_reversed();
  std::int64_t calls = 0;
  problem.oracle = [&calls, oracle = problem.oracle](ConstSpan direction, Span vertex) {
    ++calls;
    oracle(direction, vertex);
  };
  Options options;
  options.limits.max_outer = 1;
  options.limits.max_inner = 1;
  const Summary summary =
      minimize({.f = {problem.f},
                .g = {problem.g},
                .region = {.oracle = problem.oracle},
                .start = problem.start},
               {.variant = options.variant, .limits = options.limits, .check = false})
          .summary;
  BOOST_TEST(to_string(summary.status) == "iteration_limit");
  BOOST_TEST(summary.lmo_calls == 2);
  BOOST_TEST(calls == 3);
}

BOOST_AUTO_TEST_CASE(no_iterations_evaluate_the_start) {
  Options options;
  options.limits.max_outer = 0;
  const Summary summary = solve(shrinkage_reversed(), options);
  BOOST_TEST(to_string(summary.status) == "iteration_limit");
  BOOST_TEST(summary.point == Vector(3));
  BOOST_TEST(summary.lmo_calls == 0);
  BOOST_TEST(summary.stationarity == 20);
}

BOOST_AUTO_TEST_CASE(exceptions_and_non_finite_values_give_a_failed_summary) {
  Problem throwing = shrinkage_reversed(), undefined = throwing, unbounded = throwing;
  throwing.g.value = [](ConstSpan) -> double { throw std::domain_error("no such value"); };
  undefined.f.gradient = [](ConstSpan, Span out) { std::ranges::fill(out, NAN); };
  unbounded.f.value = [](ConstSpan x) { return x[1] < 0 ? INFINITY : 0.0; };
  for (const Problem& problem : {throwing, undefined, unbounded}) {
    BOOST_TEST(to_string(solve(problem).status) == "failed");
  }
  BOOST_TEST(solve(throwing).message == "no such value");
  check_mentions(solve(undefined).message, {"non-finite", "gradient"});
  check_refused([] { solve(Problem{}); }, {"needs f"});
}

BOOST_AUTO_TEST_CASE(variant_names_take_any_case_and_order) {
  BOOST_TEST(canonical_name(parse_variant("dca-bpcg-es-ws")) == "DCA-BPCG-WS-ES");
  BOOST_TEST(canonical_name(parse_variant(" DCA-bt-FW ")) == "DCA-FW-BT");
  const std::string text = signature(parse_variant("dca-bpcg-es(threshold=0.25, Theta=2)"));
  BOOST_TEST(text == "DCA-BPCG-ES(theta=2,threshold=0.25)");
  BOOST_TEST(signature(parse_variant(text)) == text);
  BOOST_TEST(signature(parse_variant("DCA-FW-ES(theta=1)")) == "DCA-FW-ES");
}

BOOST_AUTO_TEST_CASE(a_bad_variant_is_refused_with_the_reason) {
  const auto refused = [](const char* name, std::string_view reason) {
    check_refused([&] { parse_variant(name); }, {reason});
  };
  refused("DCA-BPGC-WS", "did you mean 'DCA-BPCG-WS'");
  refused("BPCG-WS", "did you mean 'DCA-BPCG-WS'");
  refused("DCA-FW-BPCG", "both subsolvers");
  refused("DCA-WS", "no subsolver");
  refused("DCA-FW-ES-ES", "twice");
  refused("DCA-FW(theta=2)", "needs the option ES");
  refused("DCA-FW-ES(theta=0)", "above 0");
  refused("DCA-FW-ES(thete=2)", "did you mean 'theta'");
  refused("DCA-FW-ES(theta", "')'");
  refused("DCA-DICG-WS", "DICG has none");
  refused("DCA-FW-LAZY", "active set");
  refused("DCA-DICG-QC", "active set");
  refused("PG(theta=1)", "no use for");
  refused("PG-WS", "no options");
  refused("PDCAF", "did you mean 'PDCAE'");
  refused("DCA-FW-EX-ACC", "same line");
  refused("DCA-FW-BT-EX", "same line");
  refused("DCA-BPCG-WS-FACE", "WS could not");
  refused("auto(theta=2)", "no parameters");
  refused("DCA-FW(line_search=secan)", "did you mean 'secant'");
  for (const char* name : {"DCA-DICG", "DCA-FW-BAL", "DCA-FW(split=lipschitz)", "DCA-FW-FACE",
                           "DCA-FW-SWAP", "DCA-BPCG-QC", "DCA-FW(line_search=short-step)"}) {
    Options options;
    options.variant = name;
    check_refused([&] { solve(shrinkage_reversed(), options); }, {name, "cannot run on"});
  }
}
