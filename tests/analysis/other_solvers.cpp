#include "analysis/data/outside_file.hpp"

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "analysis/data/status_words.hpp"
#include "base/text.hpp"
#include "tests/input_helpers.hpp"

namespace dcsweep::analysis {

BOOST_AUTO_TEST_CASE(another_solvers_table_reads_alike_in_every_layout) {
  for (const char* text :
       {"instance variant seconds\nx 'a' 0.5\ny 'a' NA",
        "# instance variant seconds\nx    'a'  0.5\ny    'a'  -",
        "\"instance\" \"variant\" \"seconds\"\n\"1\" \"x\" \"'a'\" 0.5\n\"2\" \"y\" \"'a'\" NA",
        "\"\";\"instance\";variant;seconds\n\"1\";\"x\";\"'a'\";0,5\n\"2\";\"y\";\"'a'\";NA",
        "  instance variant  seconds\n0        x     'a'      0.5\n1        y     'a'      NaN",
        "instance\tvariant\tseconds\n1\tx\t'a'\t0.5\n2\ty\t'a'\t",
        "instance,variant,seconds\nx,'a',0.5\ny,'a',missing"}) {
    BOOST_TEST_CONTEXT(text) {
      const OutsideFile file = parse_outside(text, {"seconds"}, {});
      BOOST_REQUIRE(file.runs.size() == 2U);
      BOOST_TEST((file.runs[0].instance == "x" && file.runs[1].variant == "'a'"));
      BOOST_TEST((file.runs[0].measures[0] == 0.5 && std::isnan(file.runs[1].measures[0])));
      BOOST_TEST(file.unknown_columns.empty());
    }
  }
  // Between blanks, a name with a blank or a missing cell would shift the columns.
  for (const char* row : {"x Tabu search 0.5", "x 0.5"}) {
    const std::string text = std::string("instance variant seconds\n") + row;
    test::check_refused([&] { parse_outside(text, {"seconds"}, {}); }, {"line 2"});
  }
}

BOOST_AUTO_TEST_CASE(the_usual_solvers_words_for_a_status_are_known) {
  for (const auto& [status, list] : std::vector<std::pair<Status, const char*>>{
           {Status::converged,
            "OPTIMAL|LOCALLY_SOLVED|Solve_Succeeded|HighsModelStatus.kOptimal|first_order|TRUE|"
            "Optimization terminated successfully.|CONVERGENCE: "
            "REL_REDUCTION_OF_F_<=_FACTR*EPSMCH"},
           {Status::time_limit,
            "TIME_LIMIT|Time limit reached|Maximum_CpuTime_Exceeded|maxTimeLimit|TL"},
           {Status::iteration_limit,
            "Maximum_Iterations_Exceeded|maximum iterations reached|max_iter|NODE_LIMIT|"
            "Maximum number of iterations has been exceeded."},
           {Status::stalled,
            "SUBOPTIMAL|Not Solved|optimal_inaccurate|ALMOST_OPTIMAL|SLOW_PROGRESS|feasible|"
            "Solved_To_Acceptable_Level|not converged|not.solved|sub.optimal|NON.OPTIMAL|un:solved|"
            "almost.optimal"},
           {Status::failed,
            "INFEASIBLE|primal infeasible|Restoration_Failed|NUMERICAL_ERROR|OOM"}}) {
    for (const std::string_view words : split(list, '|')) {
      BOOST_TEST((status_of(words) == status), words);
    }
  }
  for (const char* words : {"2", "0", "good", "success=0", "converged: 0", "converged:false",
                            "CONVERGENCE: 1", "!solved", "never.converged", "no.success"}) {
    test::check_refused([&] { status_of(words); }, {"is no status"});
  }
}

}  // namespace dcsweep::analysis
