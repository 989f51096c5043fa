#include <boost/test/unit_test.hpp>

#include "analysis/data/caveats.hpp"
#include "analysis/plots/convergence.hpp"
#include "analysis/plots/finals.hpp"
#include "analysis/tables/gaps.hpp"
#include "analysis/tables/quality.hpp"
#include "analysis/tables/speedup.hpp"
#include "tests/analysis/sample.hpp"

using namespace dcsweep;
using namespace dcsweep::analysis;
using dcsweep::test::Sample;

BOOST_FIXTURE_TEST_CASE(gaps_and_ranks_respect_the_sense, Sample) {
  for (const int size : {8, 10}) {
    Run& run = add(size == 8 ? "A" : "B", 1, 1);
    run.sense = "max";
    run.best_known = 10;
    run.value = size;
    run.rounded_value = 5;
  }
  const Comparison set = compare(load()).front();
  BOOST_TEST(to_csv(gap_tables(set).by_instance)
                 .ends_with(",A,1,5,50,20,8\nquadratic-10,10,B,1,5,50,0,10\n"));
  BOOST_TEST(to_csv(excess_table(set, kValue)).ends_with("\nA,1,0,0.2,0.2,0.2\nB,1,1,0,0,0\n"));
  BOOST_TEST(gap_tables(set, GapColumns::for_qap_files()).by_instance.rows.empty());
}

BOOST_FIXTURE_TEST_CASE(starts_are_paired_and_then_averaged_within_their_instance, Sample) {
  for (const int seed : {1, 2, 3}) {
    for (const int start : {1, 2, 3, 4}) {
      for (const bool baseline : {true, false}) {
        Run& run = add(baseline ? "A" : "B", seed, baseline ? start << seed : start);
        run.start = "random";
        run.start_seed = start;
      }
    }
  }
  const Row row = speedup_table(compare(load()).front(), 0).rows.at(0);
  BOOST_TEST(std::get<std::int64_t>(row[2].value) == 12);
  BOOST_TEST(format_number(std::get<double>(row[3].value)) == "4.00");
  BOOST_TEST(std::get<std::int64_t>(row.back().value) == 3);
}

BOOST_FIXTURE_TEST_CASE(a_familys_parameters_are_conditions_and_no_edit, Sample) {
  for (const std::string weight : {"0.5", "1e-06"}) {
    Run& run = add("A", 1, 1);
    run.content = weight;
    run.details.instance_settings = "family.weight=" + weight;
    run.grid_point = "weight=" + weight;
  }
  const std::vector<Comparison> sets = compare(load());
  FileStems stems;
  BOOST_TEST(sets.size() == 2);
  BOOST_TEST(split_by_conditions(sets[0], stems).at(0).title == "quadratic [weight=1e-06]");
}

BOOST_FIXTURE_TEST_CASE(a_method_with_one_test_is_compared_under_both, Sample) {
  add("DCA", 1, 1);
  add("DCA", 1, 2).stop_on = "stationarity";
  Run& run = add("FW", 1, 3);
  run.stop_on = run.details.own_stop_on = "stationarity";
  run.details.flags = "doubtful";
  FileStems stems;
  const std::vector<Comparison> parts = split_by_conditions(compare(load()).front(), stems);
  BOOST_TEST_REQUIRE(parts.size() == 2);
  BOOST_TEST(caveats(parts[0]).at(0).find("different tests") != std::string::npos);
  BOOST_TEST(caveats(parts[1]).at(0).starts_with("1 of 2 converged runs may be far"));
}

BOOST_FIXTURE_TEST_CASE(quality_against_time_holds_each_answer_until_the_next, Sample) {
  for (const int seed : {1, 2, 3}) {
    Run& run = add("A", seed, 9);
    run.starts = 5;
    run.best_known = run.value = 100;
    results.back().answer.improvements = {{1, 1.0 * seed, 100.0 + 10 * seed}, {4, 4.0 + seed, 100}};
  }
  BOOST_TEST(
      to_csv(quality_against_time(compare(load()).front(), 1).table)
          .ends_with("\nA,2,3,20,10,inf,inf\nA,3,3,20,10,30,20\nA,5,3,20,0,30,16.666666666666668\n"
                     "A,6,3,0,0,30,10\nA,7,3,0,0,0,0\nA,9,3,0,0,0,0\n"));
}

BOOST_FIXTURE_TEST_CASE(a_long_trace_is_thinned_but_keeps_its_ends_and_its_least, Sample) {
  constexpr std::int64_t kLength = 200'000;
  add("A", 1, kLength);
  std::vector<Iteration>& trace = results.back().answer.trace;
  for (std::int64_t i = 1; i <= kLength; ++i) trace.push_back({1, 1, 3 * i, 1});
  trace[kLength - 2].objective = -1;
  const Traces traces = read_traces(compare(load()).front(), 0);
  const std::vector<Moment>& moments = traces.at(0).moments;
  BOOST_TEST(moments.size() < 12'000);
  BOOST_TEST((moments.at(1999).costs[0] == 2000 && moments.back().costs[0] == kLength));
  BOOST_TEST((moments.back().subproblem_lmo_calls == 3 && traces[0].least_objective == -1));
  BOOST_TEST(convergence_panels(traces, {1}, 0).at(0).series.at(0).line.size() < 1000);
}
