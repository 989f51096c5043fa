#include <boost/test/unit_test.hpp>

#include <cmath>

#include "dcsweep/model.hpp"
#include "numeric/kernels.hpp"
#include "tests/input_helpers.hpp"
#include "tests/numeric_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

using Scalar = std::function<double(double)>;

/// The sum of value(x_i).
Function separable(const Scalar& value, const Scalar& slope) {
  return {
      [=](ConstSpan x) { return sum_terms(x.size(), [&](std::size_t i) { return value(x[i]); }); },
      [=](ConstSpan x, Span out) { std::ranges::transform(x, out.begin(), slope); }};
}

Function nothing() {
  return {[](ConstSpan) { return 0.0; }, [](ConstSpan, Span) {}};
}

/// size (|Mx|^2 / 2 + ridge |x|^2 / 2 + c'x), whose gradient may leave out c.
Function least_squares(std::size_t n, unsigned seed, double size, double ridge = 0,
                       bool with_c = true) {
  Engine engine(seed);
  const Vector m = uniform(engine, n * n), c = uniform(engine, n);
  const auto image = [=](ConstSpan x) {
    Vector y(n);
    for (std::size_t i = 0; i < n; ++i) y[i] = dot(row_of(m, i, n), x);
    return y;
  };
  return {[=](ConstSpan x) {
            return size * (dot(image(x), image(x)) / 2 + ridge * dot(x, x) / 2 + dot(c, x));
          },
          [=](ConstSpan x, Span out) {
            const Vector y = image(x);
            for (std::size_t i = 0; i < n; ++i) out[i] = ridge * x[i] + (with_c ? c[i] : 0);
            for (std::size_t i = 0; i < n; ++i) add_scaled(y[i], row_of(m, i, n), out);
            scale(size, out);
          }};
}

/// The oracle is hidden in a lambda, as a user's own would be.
Problem over(const std::string& region, std::size_t n, Function f, Function g) {
  Problem problem{std::move(f), std::move(g), {}, Vector(n)};
  problem.oracle = [oracle = make_oracle(region, n)](ConstSpan c, Span v) { oracle(c, v); };
  Engine engine(n);
  problem.oracle(uniform(engine, n), problem.start);
  return problem;
}

Function with_gradient_times(double factor, const Function& h) {
  return {h.value, [=](ConstSpan x, Span out) {
            h.gradient(x, out);
            scale(factor, out);
          }};
}

Function by_forward_differences(const Function& h, double step) {
  return {h.value, [=](ConstSpan x, Span out) {
            Vector y(x.begin(), x.end());
            for (std::size_t i = 0; i < x.size(); y[i] = x[i], ++i) {
              y[i] += step;
              out[i] = (h.value(y) - h.value(x)) / step;
            }
          }};
}

Function in_single_precision(const Function& h, double offset) {
  const auto rounded = [](ConstSpan x) {
    const std::vector<float> single(x.begin(), x.end());
    return Vector(single.begin(), single.end());
  };
  return {[=](ConstSpan x) { return rounded(Vector{h.value(rounded(x)) + offset})[0] - offset; },
          [=](ConstSpan x, Span out) {
            h.gradient(rounded(x), out);
            std::ranges::copy(rounded(out), out.begin());
          }};
}

Options brief(const std::string& variant = "DCA-BPCG-WS-ES") {
  return {variant, {.max_outer = 30, .max_inner = 60}, nullptr};
}

Summary solve_unchecked(const Problem& problem, const Options& options = {}) {
  return minimize({.f = {problem.f},
                   .g = {problem.g},
                   .region = {.oracle = problem.oracle},
                   .start = problem.start},
                  {.variant = options.variant, .limits = options.limits, .check = false})
      .summary;
}

void check_fails(const Summary& summary, std::initializer_list<std::string_view> words) {
  BOOST_TEST(to_string(summary.status) == "failed");
  check_mentions(summary.message, words);
}

template <class Check>
void for_each_problem(const Check& check) {
  unsigned seed = 0;
  for (const char* region : {"simplex", "box", "l1-ball", "l2-ball"}) {
    for (const std::size_t n : {2, 7, 30}) {
      for (const double size : {1e-8, 1.0, 1e11}) {
        BOOST_TEST_INFO_SCOPE(region << ", n = " << n << ", size " << size);
        seed += 2;
        check(over(region, n, least_squares(n, seed, size), least_squares(n, seed + 1, size / 3)),
              seed, size);
      }
    }
  }
}

}  // namespace

BOOST_AUTO_TEST_CASE(every_line_search_descends_a_steep_or_overflowing_function) {
  for (const double rate : {50.0, 600.0, 5000.0}) {
    for (const std::string search : {"secant", "adaptive", "open-loop"}) {
      Problem problem{separable([=](double x) { return std::exp(rate * x) - 2 * rate * x; },
                                [=](double x) { return rate * (std::exp(rate * x) - 2); }),
                      nothing(),
                      make_oracle("box", 1, {{"lower", -1}}),
                      {-1}};
      const Summary summary = solve(problem, {"DCA-FW(line_search=" + search + ")", {}, nullptr});
      BOOST_TEST_INFO_SCOPE(rate << " " << search << " " << summary.message);
      BOOST_TEST(std::abs(summary.objective - (2 - 2 * std::log(2))) < 1e-6);
    }
  }
}

BOOST_AUTO_TEST_CASE(functions_with_no_value_on_or_beyond_the_boundary_are_solved) {
  const auto strict = [](const Scalar& h) {
    return [=](double x) { return x < 0 ? throw std::domain_error("negative") : h(x); };
  };
  const Function entropy =
      separable([](double x) { return x * std::log(x); }, [](double x) { return std::log(x) + 1; });
  const Function power = separable(strict([](double x) { return std::pow(x, 1.5); }),
                                   strict([](double x) { return 1.5 * std::sqrt(x); }));
  const Function barrier = separable([](double x) { return -std::log(0.6 - x); },
                                     [](double x) { return 1 / (0.6 - x); });
  for (const char* variant : {"DCA-BPCG-WS-ES", "DCA-AFW-WS", "DCA-FW-ES", "DCA-PCG-WS-ES"}) {
    for (unsigned seed = 0; seed < 12; ++seed) {
      Problem problem = over("simplex", 6, std::array{entropy, power, barrier}[seed % 3],
                             least_squares(6, seed, 0.4));
      problem.start = Vector(6, 1.0 / 6);
      const Summary summary = solve(problem, {variant, {.tolerance = 1e-3}, nullptr});
      BOOST_TEST_INFO_SCOPE(variant << ", seed " << seed << ": " << summary.message);
      BOOST_TEST(to_string(summary.status) == "converged");
    }
  }
}

BOOST_AUTO_TEST_CASE(a_wrong_gradient_fails_with_its_function_and_cause) {
  for_each_problem([](const Problem& right, unsigned seed, double size) {
    const auto with = [&](Function Problem::* part, const Function& wrong) {
      Problem problem = right;
      problem.*part = wrong;
      return solve(problem, brief());
    };
    check_fails(with(&Problem::f, with_gradient_times(-1, right.f)), {"gradient of f"});
    check_fails(with(&Problem::f, with_gradient_times(2, right.f)), {"gradient of f"});
    check_fails(with(&Problem::g, with_gradient_times(-1, right.g)), {"gradient of g"});
    check_fails(with(&Problem::f, least_squares(right.start.size(), seed, size, 0, false)),
                {"gradient of f"});
    const auto adding = [&](ConstSpan x, Span out) {
      Vector gradient(x.size());
      right.f.gradient(x, gradient);
      add_scaled(1, gradient, out);
    };
    check_fails(with(&Problem::f, {right.f.value, adding}), {"gradient of f", "+="});
  });
}

BOOST_AUTO_TEST_CASE(a_function_that_is_not_convex_fails) {
  for_each_problem([](const Problem& right, unsigned seed, double size) {
    const std::size_t n = right.start.size();
    Problem f_bent = right, g_bent = right;
    f_bent.f = g_bent.g = least_squares(n, seed, size, n == 2 ? -4 : -0.3 * double(n));
    check_fails(solve(f_bent, brief()), {"f is not convex"});
    check_fails(solve(g_bent, brief()), {"g is not convex"});
  });
}

BOOST_AUTO_TEST_CASE(an_oracle_that_maximises_and_a_start_outside_fail) {
  for_each_problem([](const Problem& right, unsigned, double) {
    Problem maximising = right, outside = right;
    maximising.oracle = [&](ConstSpan direction, Span vertex) {
      Vector negated(direction.begin(), direction.end());
      scale(-1, negated);
      right.oracle(negated, vertex);
    };
    check_fails(solve(maximising), {"oracle seems to maximise"});
    outside.start[0] = 1.5;
    check_fails(solve(outside), {"start lies outside"});
  });
  Problem problem = over("simplex", 3, least_squares(3, 1, 1), nothing());
  for (const Vector& start : {Vector{0, 0, 0}, Vector{0.6, 0.6, -0.2}}) {
    problem.start = start;
    check_fails(solve(problem), {"start lies outside"});
  }
}

BOOST_AUTO_TEST_CASE(without_the_check_a_run_that_contradicts_itself_still_fails) {
  const Problem right = over("simplex", 7, least_squares(7, 1, 1), least_squares(7, 2, 1));
  Problem uphill = right, rising = right, outside = right;
  uphill.f = with_gradient_times(-1, right.f);
  uphill.start = Vector(7, 1.0 / 7);
  check_fails(solve_unchecked(uphill), {"gradient of f", "sign"});
  rising.g = with_gradient_times(-20, right.g);
  check_fails(solve_unchecked(rising), {"gradient of g"});
  outside.f = separable([](double x) { return x * x + x; }, [](double x) { return 2 * x + 1; });
  outside.g = nothing();
  outside.start = Vector(7);
  check_fails(solve_unchecked(outside), {"gap is -1", "outside"});
}

BOOST_AUTO_TEST_CASE(a_right_problem_is_never_refused) {
  for_each_problem([](const Problem& exact, unsigned seed, double size) {
    const Function kinked = separable([=](double x) { return size * std::abs(x - 0.25); },
                                      [=](double x) { return size * ((x > 0.25) - (x < 0.25)); });
    const Function affine =
        separable([=](double x) { return size * (x / 3 + 1e6); }, [=](double) { return size / 3; });
    const std::vector<std::pair<Function, Function>> pairs{
        {exact.f, kinked},
        {affine, exact.g},
        {exact.f, nothing()},
        {by_forward_differences(exact.f, 1e-5), exact.g},
        {exact.f, by_forward_differences(exact.g, 1e-8)},
        {in_single_precision(exact.f, 0), in_single_precision(kinked, 0)},
        {in_single_precision(exact.f, 1e3 * size), in_single_precision(exact.g, 1e2 * size)}};
    for (std::size_t k = 0; k < pairs.size(); ++k) {
      Options options = brief(std::array{"DCA-BPCG-WS-ES", "DCA-FW-ES-BT",
                                         "DCA-AFW-WS(line_search=adaptive)"}[(seed + k) % 3]);
      options.limits = {.tolerance = 0, .max_outer = 25, .max_inner = 8};
      const Summary summary =
          solve({pairs[k].first, pairs[k].second, exact.oracle, exact.start}, options);
      BOOST_TEST_INFO_SCOPE("pair " << k << ": " << summary.message);
      BOOST_TEST(to_string(summary.status) != "failed");
      BOOST_TEST(summary.dc_gap >= 0);
    }
  });
}

BOOST_AUTO_TEST_CASE(the_check_takes_a_few_dozen_calls_inside_the_region_and_changes_no_step) {
  Problem problem = over("simplex", 200, least_squares(200, 1, 1), least_squares(200, 2, 1));
  int calls = 0;
  const Function f = problem.f;
  problem.f.value = [&](ConstSpan x) {
    ++calls;
    BOOST_TEST((std::ranges::min(x) > -1e-15 && std::abs(dot(x, Vector(200, 1.0)) - 1) < 1e-12));
    return f.value(x);
  };
  const Summary unchecked = solve_unchecked(problem, brief());
  const int in_run = std::exchange(calls, 0);
  BOOST_TEST(solve(problem, brief()).point == unchecked.point);
  BOOST_TEST(calls > in_run);
  BOOST_TEST(calls < in_run + 30);
}
