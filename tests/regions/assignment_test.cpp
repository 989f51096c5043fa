#include "regions/assignment/assignment.hpp"

#include <boost/test/unit_test.hpp>
#include <limits>
#include <numeric>

#include "numeric/parallel.hpp"
#include "tests/numeric_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

enum Kind { kUniform, kTies, kConstant, kLowRank, kHuge, kOffset, kForbidden, kKinds };

Vector make_costs(Engine& engine, std::size_t n, int kind) {
  Vector costs =
      kind == kTies || kind == kOffset ? integers(engine, n * n, 0, 2) : uniform(engine, n * n);
  const Vector u = uniform(engine, n), v = uniform(engine, n);
  for (std::size_t e = 0; e < n * n; ++e) {
    double& cost = costs[e];
    if (kind == kTies) cost *= 0.1;
    if (kind == kConstant) cost = u[0];
    if (kind == kLowRank) cost = u[e / n] * v[e % n];
    if (kind == kHuge) cost *= 1e12;
    if (kind == kOffset) cost += 1e12;
    if (kind == kForbidden && e / n != e % n && engine() % 4 != 0) cost = INFINITY;
  }
  return costs;
}

double total(const Vector& costs, std::span<const int> columns) {
  double sum = 0;
  for (std::size_t i = 0; i < columns.size(); ++i) sum += costs[i * columns.size() + columns[i]];
  return sum;
}

double rounding(int kind) { return kind == kHuge ? 0.1 : kind == kOffset ? 0 : 1e-12; }

/// A permutation is optimal if each row's column minimises cost - price.
void check_certificate(AssignmentSolver& solver, const Vector& costs, double allowed) {
  const std::span<const int> columns = solver.solve(costs);
  const std::size_t n = columns.size();
  std::vector<int> identity(n), sorted(columns.begin(), columns.end());
  std::iota(identity.begin(), identity.end(), 0);
  std::ranges::sort(sorted);
  BOOST_REQUIRE(sorted == identity);
  double worst = 0;
  for (std::size_t i = 0; i < n; ++i) {
    const double own = costs[i * n + columns[i]] - solver.prices()[columns[i]];
    BOOST_REQUIRE(std::isfinite(own));
    for (std::size_t j = 0; j < n; ++j) {
      worst = std::max(worst, own - (costs[i * n + j] - solver.prices()[j]));
    }
  }
  BOOST_TEST(worst <= allowed);
}

}  // namespace

BOOST_AUTO_TEST_CASE(small_assignments_match_brute_force) {
  for_each_instruction_set([] {
    Engine engine(1);
    for (std::size_t n = 1; n <= 7; ++n) {
      AssignmentSolver solver(n);
      for (int round = 0; round < 3 * kKinds; ++round) {
        const Vector costs = make_costs(engine, n, round % kKinds);
        std::vector<int> p(n);
        std::iota(p.begin(), p.end(), 0);
        double best = INFINITY;
        do best = std::min(best, total(costs, p));
        while (std::next_permutation(p.begin(), p.end()));
        BOOST_TEST(total(costs, solver.solve(costs)) <= best + rounding(round % kKinds));
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(cold_solves_come_with_a_dual_certificate) {
  for_each_instruction_set([] {
    Engine engine(2);
    for (const std::size_t n : {9, 16, 37, 130, 430}) {
      for (int kind = 0; kind < kKinds; ++kind) {
        BOOST_TEST_INFO_SCOPE("n " << n << ", kind " << kind);
        AssignmentSolver solver(n);
        check_certificate(solver, make_costs(engine, n, kind), rounding(kind));
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(low_rank_costs_stay_exact_beside_huge_forbidden_and_tied_ones) {
  Engine engine(6);
  for (const std::size_t n : {160, 450}) {
    AssignmentSolver warm(n);
    for (const double odd_cost : {1e13, double(INFINITY), 0.0}) {
      for (const std::size_t one_in : {2, 40}) {
        BOOST_TEST_INFO_SCOPE("n " << n << ", one in " << one_in << " is " << odd_cost);
        Vector costs = make_costs(engine, n, kLowRank);
        for (std::size_t e = 0; e < n * n; ++e) {
          const bool has_no_choice = e < 3 * n && odd_cost != 0;
          if (e / n != e % n && (has_no_choice || engine() % one_in == 0)) costs[e] = odd_cost;
        }
        AssignmentSolver cold(n);
        check_certificate(cold, costs, 1e-11);
        check_certificate(warm, costs, 1e-11);
      }
    }
  }
}

BOOST_AUTO_TEST_CASE(an_auction_leaves_nearly_every_row_with_nearly_its_best_column) {
  constexpr std::size_t n = 300;
  Engine engine(7);
  const Vector costs = make_costs(engine, n, kLowRank);
  Vector prices(n);
  std::vector<int> columns(n);
  Shortlists shortlists;
  shortlists.choose(costs, prices);
  Auction().run(costs, shortlists, prices, columns);
  std::size_t content = 0;
  for (std::size_t i = 0; i < n; ++i) {
    if (columns[i] < 0) continue;
    const double best = least_reduced(row_of(costs, i, n), prices).value;
    content += costs[i * n + columns[i]] - prices[columns[i]] < best + 0.01 ? 1 : 0;
  }
  BOOST_TEST(content > 0.9 * n);
}

BOOST_AUTO_TEST_CASE(a_frontier_gives_the_first_of_its_least_keys) {
  for_each_instruction_set([] {
    Engine engine(5);
    Frontier frontier;
    for (const std::size_t size : {70, 5000, 900}) {
      frontier.reset(size);
      Vector keys(size, INFINITY);
      for (int round = 0; round < 300; ++round) {
        for (const double key : integers(engine, 3, -20, 20)) {
          const std::size_t k = engine() % size;
          frontier.lower(k, key);
          keys[k] = std::min(keys[k], key);
        }
        if (round % 50 == 7) {
          frontier.rewrite(size / 2, [&](Span first) { first.back() = keys[size / 2 - 1] = -30; });
        }
        const auto expected = std::ranges::min_element(keys);
        const Least least = frontier.pop();
        BOOST_REQUIRE(least.value == *expected);
        BOOST_REQUIRE(least.position == std::size_t(expected - keys.begin()));
        *expected = INFINITY;
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(warm_solves_are_certified_after_small_changes_and_after_jumps_in_scale) {
  for_each_instruction_set([] {
    Engine engine(3);
    for (const std::size_t n : {13, 70}) {
      AssignmentSolver solver(n);
      for (int round = 0; round < 20; ++round) {
        const int kind = static_cast<int>(engine() % kKinds);
        BOOST_TEST_INFO_SCOPE("n " << n << ", round " << round << ", kind " << kind);
        Vector costs = make_costs(engine, n, kind);
        for (int change = 0; change < 5; ++change) {
          check_certificate(solver, costs, rounding(kind));
          for (std::size_t k = 0; k < n; ++k)
            costs[engine() % (n * n)] += kind == kOffset ? 1 : 0.1;
        }
      }
    }
  });
}

BOOST_AUTO_TEST_CASE(threads_change_neither_the_assignment_nor_the_prices) {
  constexpr std::size_t n = 600;
  Engine engine(4);
  AssignmentSolver alone(n), shared(n);
  for (const int kind : {kUniform, kTies, kLowRank, kUniform}) {
    const Vector costs = make_costs(engine, n, kind);
    std::span<const int> columns;
    with_threads(3, [&] { columns = shared.solve(costs); });
    BOOST_TEST(std::ranges::equal(alone.solve(costs), columns));
    BOOST_TEST(std::ranges::equal(alone.prices(), shared.prices()));
  }
}

BOOST_AUTO_TEST_CASE(costs_without_a_finite_assignment_throw) {
  for (const std::size_t n : {3, 20, 600}) {
    Vector crowded(n * n, 1.0);
    for (std::size_t j = 1; j < n; ++j) crowded[j] = crowded[n + j] = INFINITY;
    for (const Vector& costs : {Vector(n * n, NAN), Vector(n * n, -INFINITY), crowded}) {
      BOOST_CHECK_THROW(AssignmentSolver(n).solve(costs), std::runtime_error);
    }
  }
}
