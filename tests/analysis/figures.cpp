#include <boost/random/exponential_distribution.hpp>
#include <boost/random/mersenne_twister.hpp>
#include <boost/random/normal_distribution.hpp>
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <set>

#include "analysis/data/selection.hpp"
#include "analysis/output/styles.hpp"
#include "analysis/plots/profiles.hpp"
#include "analysis/tables/gaps.hpp"
#include "analysis/tables/quality.hpp"
#include "analysis/tables/speedup.hpp"
#include "tests/analysis/sample.hpp"

using namespace dcsweep;
using namespace dcsweep::analysis;
using dcsweep::test::Sample;

BOOST_FIXTURE_TEST_CASE(problems_that_nobody_solved_stay_in_the_denominator, Sample) {
  add("A", 1, 10);
  add("B", 1, 10);
  add("A", 2, 10);
  add("B", 2, 30);
  add("A", 3, 1).status = Status::failed;
  add("B", 3, 8);
  add("A", 4, 2).status = Status::time_limit;
  add("B", 4, 4).status = Status::stalled;
  const Comparison set = compare(load()).front();
  BOOST_TEST(profiles_csv(set, compute_profiles(set, 0, false)) ==
             "variant,ratio,fraction\nA,1,0.5\nB,1,0.5\nB,3,0.75\n");
  BOOST_TEST(profiles_csv(set, compute_profiles(set, 0, true)) ==
             "variant,ratio,fraction\nA,1,0.75\nB,1,0.5\nB,2,0.75\nB,3,1\n");
}

BOOST_FIXTURE_TEST_CASE(times_of_zero_tie_and_give_finite_ratios, Sample) {
  add("A", 1, 0);
  add("B", 1, 0);
  add("C", 1, 1);
  const Profiles profiles = compute_profiles(compare(load()).front(), 1, false);
  BOOST_TEST((profiles[0] == std::vector<Step>{{1, 1}} && profiles[1] == profiles[0]));
  BOOST_TEST(profiles[2].back().ratio == 1e9, boost::test_tools::tolerance(1e-12));
}

BOOST_AUTO_TEST_CASE(a_profile_counts_the_problems_within_each_ratio) {
  constexpr std::size_t kWidth = 3, kProblems = 200;
  boost::random::mt19937 engine(7);
  std::vector<double> costs(kWidth * kProblems);
  for (double& cost : costs) cost = engine() % 3 == 0 ? INFINITY : 1 << (engine() % 6);
  const auto profiles = performance_profiles(costs, kWidth);
  for (std::size_t solver = 0; solver < kWidth; ++solver) {
    BOOST_TEST(profiles[solver].size() == 6);
    for (const auto& [ratio, fraction] : profiles[solver]) {
      double within = 0;
      for (std::size_t row = 0; row < costs.size(); row += kWidth) {
        const double best = std::min({costs[row], costs[row + 1], costs[row + 2]});
        within += std::isfinite(costs[row + solver]) && costs[row + solver] <= ratio * best ? 1 : 0;
      }
      BOOST_TEST(fraction == within / kProblems);
    }
  }
}

BOOST_AUTO_TEST_CASE(intervals_cover_the_mean_from_three_values) {
  constexpr int kTrials = 2000;
  boost::random::mt19937 engine(3);
  const auto coverage = [&](auto draw, double truth, std::size_t count) {
    double covered = 0;
    std::vector<LogPair> values(count);
    for (int trial = 0; trial < kTrials; ++trial) {
      for (LogPair& value : values) value = {draw(engine), 0};
      const Interval found = mean_log_ratio(values);
      covered += found.low <= truth && truth <= found.high ? 1 : 0;
    }
    return covered / kTrials;
  };
  for (const std::size_t count : {3, 4, 5, 10, 30, 100}) {
    const double normal = coverage(boost::random::normal_distribution(), 0, count);
    BOOST_TEST(normal > 0.93);
    if (count >= 30) BOOST_TEST(normal < 0.98);
    BOOST_TEST(coverage(boost::random::exponential_distribution(), 1, count) >= 0.9);
  }
}

BOOST_FIXTURE_TEST_CASE(a_speedup_never_counts_a_failure_and_keeps_limits_apart, Sample) {
  add("A", 1, 20);
  add("B", 1, 10);
  add("A", 2, 80).status = Status::iteration_limit;
  add("B", 2, 10);
  add("A", 3, 1000);
  add("B", 3, 1).status = Status::failed;
  const Row row = speedup_table(compare(load()).front(), 0).rows.at(0);
  const auto number = [&](std::size_t i) { return format_number(std::get<double>(row[i].value)); };
  BOOST_TEST(std::get<std::int64_t>(row[2].value) == 1);
  BOOST_TEST(number(3) + " " + number(4) == "2.00 -");
  BOOST_TEST(std::get<std::int64_t>(row[6].value) == 2);
  BOOST_TEST(number(7) == "4.00");
}

BOOST_FIXTURE_TEST_CASE(a_looser_gap_ends_runs_early_but_revives_no_failure, Sample) {
  for (const Status status : {Status::iteration_limit, Status::failed}) {
    add(std::string(to_string(status)), 1, 3).status = status;
    results.back().answer.trace = {{0, 5, 10, 0.5}, {0, 0.05, 25, 0.75}, {0, 0.2, 90, 3}};
  }
  Dataset& data = load();
  loosen(data, 0.1);
  BOOST_TEST((data.records[0].solved && data.records[0].costs == Costs{2, 0.75, 25}));
  BOOST_TEST(!data.records[1].solved);
}

BOOST_FIXTURE_TEST_CASE(a_best_known_cost_of_zero_gives_finite_gaps, Sample) {
  Run& run = add("A", 1, 1);
  run.instance = "esc16f";
  run.best_known = run.polished_cost = 0;
  run.qap_cost = 2;
  const GapTables gaps = gap_tables(compare(load()).front(), GapColumns::for_qap_files());
  BOOST_TEST(to_csv(gaps.by_instance).ends_with("\nesc16f,0,A,1,2,200,0,0\n"));
  BOOST_TEST(to_csv(gaps.by_family).ends_with("\nesc,A,1,200,200,0,0\n"));
}

BOOST_FIXTURE_TEST_CASE(a_failed_runs_objective_is_never_the_best, Sample) {
  add("A", 1, 1).objective = -10;
  add("B", 1, 1).objective = -9;
  add("C", 1, 1).status = Status::failed;
  results.back().run.objective = -99;
  BOOST_TEST(to_csv(excess_table(compare(load()).front()))
                 .ends_with("\nA,1,1,0,0,0\nB,1,0,0.1,0.1,0.1\nC,0,0,,,\n"));
}

BOOST_AUTO_TEST_CASE(objectives_rank_alike_in_any_units) {
  for (const double unit : {1e-20, 1e-8, 1.0, 1e12}) {
    Sample sample;
    const std::array<std::array<double, 2>, 4> objectives{
        {{1, 1.53}, {-2, -2 + 1e-7}, {0, 0.5}, {-1e-16, 3e-16}}};
    for (std::size_t seed = 0; seed < objectives.size(); ++seed) {
      for (const int variant : {0, 1}) {
        sample.add(variant == 0 ? "A" : "B", seed, 1).objective = unit * objectives[seed][variant];
        sample.results.back().answer.trace = {{4 * unit, 0, 1, 1}};
      }
    }
    const Table table = excess_table(compare(sample.load()).front());
    BOOST_TEST(std::get<std::int64_t>(table.rows[0][2].value) == 4);
    BOOST_TEST(std::get<std::int64_t>(table.rows[1][2].value) == 2);
    BOOST_TEST(std::get<double>(table.rows[1][4].value) == (0.53 + 1) / 4,
               boost::test_tools::tolerance(1e-6));
  }
}

BOOST_FIXTURE_TEST_CASE(a_raised_version_of_a_users_family_replaces_the_older, Sample) {
  for (const int version : {1, 2}) {
    Run& run = add("A", 1, version);
    run.family = "my family";
    run.content = std::to_string(version);
    run.details.versions = "family.my%20family=user" + std::to_string(version);
    close_store();
  }
  const std::vector<Comparison> sets = compare(load());
  BOOST_TEST(sets.at(0).cells.at(0)->costs[0] == 2);
  BOOST_TEST(sets.at(1).title == "quadratic [version=1]");
}

BOOST_AUTO_TEST_CASE(a_users_seeds_are_copies_only_if_their_answers_are) {
  for (const bool same : {true, false}) {
    Sample sample;
    for (const int seed : {1, 2, 3}) {
      Run& run = sample.add("A", seed, 5);
      run.details.versions = "family.quadratic=user1";
      run.start = "x0";
      run.objective = same || seed < 3 ? 1 : 2;
    }
    BOOST_TEST(compare(sample.load()).front().size() == (same ? 1 : 3));
  }
}

BOOST_FIXTURE_TEST_CASE(sets_with_variants_of_their_own_are_compared_on_the_shared_ones, Sample) {
  add("A", 1, 1);
  add("B", 1, 1);
  add("B", 2, 1).set = "other";
  add("C", 2, 1).set = "other";
  const Comparison all = compare(load()).back();
  BOOST_TEST((all.size() == 2 && all.width() == 1 && all.label(0) == "B"));
}

BOOST_FIXTURE_TEST_CASE(styles_differ_and_do_not_change_with_a_filter, Sample) {
  for (int i = 0; i < 20; ++i) add(i == 3 ? "DCA-FW" : "V" + std::to_string(i), 1, 1);
  Dataset& data = load();
  const auto style = [&](std::uint32_t variant) {
    const Style own = Styles(data.variants).of(variant);
    return std::string(own.colour) + own.dashes + " " + std::to_string(own.marker);
  };
  std::set<std::string> styles;
  for (std::uint32_t i = 0; i < 20; ++i) styles.insert(style(i));
  BOOST_TEST(styles.size() == 20);
  const std::string before = style(9);
  select(data, {{}, {}, {}, {}, {"v9,dca-*"}});
  BOOST_TEST(data.records.size() == 2);
  BOOST_TEST(style(9) == before);
}
