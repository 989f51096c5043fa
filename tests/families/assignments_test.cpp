#include <boost/test/unit_test.hpp>
#include <numeric>

#include "families/qap/qap_answer.hpp"
#include "families/qap/swaps/qap_polish.hpp"
#include "families/qap/swaps/tabu_search.hpp"
#include "numeric/random.hpp"
#include "tests/families/cases.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

BOOST_AUTO_TEST_CASE(rounding_takes_the_cheaper_of_the_nearest_and_the_steepest_permutation) {
  const QapData data{2, {0, 1, 0, 0}, {0, 5, 3, 0}};
  const Vector near_identity{0.9, 0.1, 0.1, 0.9}, near_swap{0.1, 0.9, 0.9, 0.1};
  // As a gradient, each of the two points to the other's permutation.
  BOOST_TEST(round_to_permutation(data, near_identity, near_identity) == (std::vector{1, 0}));
  BOOST_TEST(round_to_permutation(data, near_swap, near_swap) == (std::vector{1, 0}));
  BOOST_TEST(round_to_permutation(data, near_identity, near_swap) == (std::vector{0, 1}));
}

BOOST_AUTO_TEST_CASE(no_swap_improves_a_polished_permutation) {
  for (const auto& instance :
       {generated("qap", 1), generated("qap", 15), random_qap(12, false, false),
        random_qap(13, true, false, 5), random_qap(14, false, true)}) {
    const QapData& data = *qap_of(*instance);
    for (std::uint64_t seed = 1; seed <= 5; ++seed) {
      const std::vector<int> start = Random(seed, Random::Stream::start, 0).permutation(data.n);
      const std::vector<int> p = polish(SwapTables(data), start);
      const double cost = permutation_cost(*instance, p);
      BOOST_TEST(cost <= qap_cost(data, start));
      double least = cost;
      for (int pair = 0; pair < data.n * data.n; ++pair) {
        std::vector<int> neighbour = p;
        std::swap(neighbour[pair / data.n], neighbour[pair % data.n]);
        least = std::min(least, qap_cost(data, neighbour));
      }
      BOOST_TEST(least >= cost - 1e-9);
    }
  }
}

BOOST_AUTO_TEST_CASE(a_tabu_search_finds_the_optimum_in_floats_in_doubles_and_with_rounding) {
  QapData scaled = *qap_of(*random_qap(7, false, false));
  for (int k = 0; k < 49; k += 5) scaled.a[k] *= 1e9;
  for (const QapData& data :
       {whole_qap(1, 9, 9), whole_qap(2, 9, 9), whole_qap(7, 9, 40, true),
        whole_qap(7, 900'000, 70'000), *qap_of(*generated("qap", 7)), scaled}) {
    std::vector<int> p(data.n);
    std::iota(p.begin(), p.end(), 0);
    double optimum = INFINITY;
    do optimum = std::min(optimum, qap_cost(data, p));
    while (std::next_permutation(p.begin(), p.end()));
    for_each_instruction_set([&] {
      Random random(1, Random::Stream::search, 0);
      const auto found = tabu_search(SwapTables(data), p, 5000, random, [] { return false; });
      BOOST_TEST(qap_cost(data, found) == optimum);
    });
  }
}

BOOST_AUTO_TEST_CASE(a_tabu_search_over_several_bands_ends_polished_and_below_a_descent) {
  for (const QapData& data : {whole_qap(37, 9, 40, true), whole_qap(48, 90'000, 70'000)}) {
    const SwapTables tables(data);
    for_each_instruction_set([&] {
      Random random(1, Random::Stream::search, 0);
      const std::vector<int> start = polish(tables, random.permutation(data.n));
      const auto found = tabu_search(tables, start, 2000, random, [] { return false; });
      BOOST_TEST(qap_cost(data, found) < qap_cost(data, start));
      BOOST_TEST(polish(tables, found) == found);
    });
  }
}

BOOST_AUTO_TEST_CASE(several_starts_find_the_optimum_of_a_small_qap_and_repeat_exactly) {
  for (const auto& instance : {generated("qap", 8), random_qap(8, false, false)}) {
    std::vector<int> p(8);
    std::iota(p.begin(), p.end(), 0);
    double optimum = INFINITY;
    do optimum = std::min(optimum, qap_cost(*qap_of(*instance), p));
    while (std::next_permutation(p.begin(), p.end()));
    RunSettings settings = settings_for("auto", 200, 10000);
    settings.starts = 100;
    const Outcome result = *run_task(*instance, settings);
    BOOST_TEST(result.total.starts == 100);
    BOOST_TEST(result.value == optimum);
    BOOST_TEST(result.records.back().value == optimum);
    BOOST_TEST(run_task(*instance, settings)->summary.point == result.summary.point);
  }
}

BOOST_AUTO_TEST_CASE(a_search_begins_with_the_plain_run_and_improves_on_it) {
  const auto instance = generated("hard", 60);
  RunSettings settings = settings_for("auto", 200, 10000);
  const double plain = run_task(*instance, settings)->summary.objective;
  settings.starts = 30;
  const Outcome best = *run_task(*instance, settings);
  BOOST_TEST(best.records.front().value == plain);
  BOOST_TEST(best.summary.objective < plain);
}

// Counts show an overrun, and a busy machine can only lower them.
BOOST_AUTO_TEST_CASE(a_search_uses_its_budget_and_no_more) {
  const auto instance = generated("hard", 200);
  RunSettings settings = settings_for("DCA-FW", 1, 1000000000);
  settings.limits.tolerance = 0;
  settings.budget = 0.01;
  settings.starts = 2;
  const Outcome cut = *run_task(*instance, settings);
  BOOST_TEST(cut.total.starts == 1);
  BOOST_TEST(to_string(cut.summary.status) == "time_limit");

  settings.limits.time_limit = 0.01;
  settings.budget = 0.045;
  settings.starts = 50;
  const Outcome several = *run_task(*instance, settings);
  BOOST_TEST(several.total.seconds >= 0.02);
  BOOST_TEST(several.total.starts <= 5);
}

BOOST_AUTO_TEST_CASE(polishing_ends_when_the_time_is_up) {
  const auto instance = generated("qap", 30);
  const Candidate start{Random(1, Random::Stream::start, 0).permutation(30), {}};
  const Discrete& answer = *instance->discrete();
  BOOST_TEST(answer.value(answer.polish(start, [] { return true; })) >
             answer.value(answer.polish(start, [] { return false; })));
}
