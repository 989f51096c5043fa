#include <fmt/format.h>
#include <fmt/ranges.h>

#include <boost/test/unit_test.hpp>
#include <numeric>
#include <set>

#include "job_folder.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

const std::string kHardSet =
    "variants = ['DCA-FW', 'auto']\n[[instances]]\nfamily = 'hard'\nsizes = [12, 14]\nseeds = 2\n";

std::string list_up_to(int count) {
  std::vector<int> values(count);
  std::iota(values.begin(), values.end(), 1);
  return fmt::format("[{}]", fmt::join(values, ", "));
}

}  // namespace

BOOST_FIXTURE_TEST_SUITE(grids, JobFolder)

BOOST_AUTO_TEST_CASE(a_grid_has_the_ids_of_its_points_each_alone) {
  const auto job = [](auto k, auto tolerance, auto stop_on, auto starts, auto start_seeds) {
    return kHardSet + fmt::format(
                          "region.k = {}\nlimits = {{tolerance = {}, stop_on = {}, starts = {}}}\n"
                          "start_seeds = {}",
                          k, tolerance, stop_on, starts, start_seeds);
  };
  std::set<TaskId> alone;
  for (unsigned point = 0; point < 32; ++point) {
    const auto pick = [&](int bit, const char* a, const char* b) {
      return point >> bit & 1U ? a : b;
    };
    alone.merge(
        ids(job(pick(0, "2", "5"), pick(1, "1e-3", "0.5"), pick(2, "'own'", "'stationarity'"),
                pick(3, "1", "4"), pick(4, "[1]", "[9]"))));
  }
  BOOST_TEST(alone.size() == 32U * 8);
  BOOST_CHECK(alone ==
              ids(job("[2, 5]", "[1e-3, 0.5]", "['own', 'Stationarity']", "[1, 4]", "[1, 9]")));
}

BOOST_AUTO_TEST_CASE(a_setting_at_its_default_leaves_the_id_alone) {
  BOOST_CHECK(ids(kHardSet) ==
              ids(kHardSet + "limits = {stop_on = 'own', starts = 1, budget = 'none'}"));
  BOOST_CHECK(std::ranges::includes(ids(kHardSet + "start_seeds = 2"), ids(kHardSet)));
}

BOOST_AUTO_TEST_CASE(a_worker_gets_each_point_and_builds_each_instance_once) {
  const Job job = load("limits.budget = ['1s', 'none']\n" + kHardSet +
                       "region = [{k = [2, 3]}, 'box']\nstart_seeds = [7, 8, 9]\n"
                       "limits.max_outer = [1, 2]");
  BOOST_REQUIRE(job.tasks.size() == 8U * 3 * 3 * 4);
  const Job copy = unpack_job(pack_job(job));
  int builds = 1;
  for (std::size_t k = 0; k < job.tasks.size(); ++k) {
    const Task& task = job.tasks[k];
    BOOST_CHECK(task_id(inspect(instance_spec(copy, task)), run_settings(copy, task)) == task.id);
    if (k > 0 && !share_instance(copy, job.tasks[k - 1], task)) ++builds;
  }
  BOOST_TEST(builds == 2 * 2 * 3);
  BOOST_TEST(grid_point(copy, job.tasks.front()) == "k=2 budget=1 max_outer=1");
  BOOST_TEST(grid_point(copy, job.tasks.back()) == "region=box budget=inf max_outer=2");
}

BOOST_AUTO_TEST_CASE(a_sets_own_limit_replaces_the_jobs_list) {
  BOOST_TEST(ids("limits.tolerance = [1, 2, 3]\n" + kHardSet).size() == 24U);
  BOOST_CHECK(ids("limits.tolerance = [1, 2, 3]\n" + kHardSet + "limits.tolerance = 1e-6") ==
              ids(kHardSet));
}

BOOST_AUTO_TEST_CASE(a_grid_past_the_limit_is_refused_before_any_point_is_looked_at) {
  const std::string many = list_up_to(3000);
  // No instance of this size takes k = 3000, which would be the complaint otherwise.
  refused(kHardSet + fmt::format("region = {{k = {0}, tau = {0}}}", many), {"72000000 tasks"});
  refused(kHardSet + fmt::format("limits = {{tolerance = {0}, max_outer = {0}, max_inner = {0}, "
                                 "starts = {0}, budget = {0}, time_limit = {0}}}",
                                 many),
          {"line 2", "tasks, above the limit"});
  refused(kHardSet + "start_seeds = 1e7", {"80000000 tasks"});
  refused(kHardSet + fmt::format("region = {{k = {0}, tau = {0}}}", list_up_to(1000)),
          {"2000000 instances"});
}

BOOST_AUTO_TEST_CASE(a_bad_value_in_a_list_is_named_with_its_line) {
  refused(kHardSet + "limits.starts = [2,\n0]", {"line 7", "starts", "'0'"});
  refused(kHardSet + "limits.stop_on = 'stationary'", {"line 6", "'stationarity'"});
  refused(kHardSet + "limits.tolerance = []", {"line 6", "empty"});
  refused(kHardSet + "limits.tolerance = [[1]]", {"line 6", "not a list"});
  refused(kHardSet + "start = ['random',\n'identity']", {"line 7", "no start 'identity'"});
  refused(kHardSet + "region = ['box',\n'bal']", {"line 7", "'bal'"});
  refused(kHardSet + "region.k = [2, -1]", {"line 6", "-1"});
  refused(kHardSet + "parameters.weight = 1", {"line 6", "no parameter 'weight'"});
  refused(kHardSet + "parameters = 1", {"line 6", "expected a table"});
  refused(kHardSet + "pairs = [['a', 'b']]", {"line 6", "takes sizes, not pairs"});
}

BOOST_AUTO_TEST_CASE(start_seeds_that_change_nothing_give_a_warning) {
  const std::string set = "variants = 'auto'\n[[instances]]\nfamily = 'qap'\nstart_seeds = 3\n";
  BOOST_TEST(load(set + "sizes = 4").warnings.empty());
  check_mentions(load(set + "sizes = 4\nstart = ['random', 'identity']").warnings.at(0),
                 {"line 4", "'identity'", "3 seeds"});
  put("x.dat", "2 0 1 1 0 0 2 3 0");
  check_mentions(load(set + "files = 'x.dat'\nseeds = 2").warnings.at(0), {"line 6", "copies"});
}

BOOST_AUTO_TEST_CASE(any_word_comes_back_from_a_rows_parameters) {
  const Settings words{{"a b", "x=1 y=%20"}, {"c", "007"}};
  BOOST_CHECK(parse_settings_text("name " + settings_text(words)) == words);
}

BOOST_AUTO_TEST_SUITE_END()
