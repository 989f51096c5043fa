#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <boost/test/unit_test.hpp>
#include <csignal>
#include <numeric>
#include <random>
#include <set>

#include "store/unfinished.hpp"
#include "sweep/filter.hpp"
#include "sweep/scheduler.hpp"
#include "sweep/signals.hpp"
#include "tests/input_helpers.hpp"

namespace dcsweep::test {
namespace {

using Batch = std::vector<Scheduler::Index>;
using Items = std::vector<Scheduler::Item>;

struct Schedule {
  double makespan = 0;
  std::size_t batches = 0;
  std::vector<std::size_t> worker_of;
};

/// Tasks take as long as expected, and messages no time.
Schedule play(const Items& items, std::size_t workers) {
  Scheduler scheduler(items, workers);
  Schedule schedule{.worker_of = std::vector<std::size_t>(items.size())};
  std::multimap<double, std::pair<std::size_t, Batch>> ends;
  for (std::size_t worker = 0; worker < workers; ++worker) ends.insert({0, {worker, {}}});
  while (!ends.empty()) {
    auto event = ends.extract(ends.begin());
    auto& [worker, batch] = event.mapped();
    schedule.makespan = event.key();
    for (const auto task : batch) scheduler.observe(task, items[task].expected_seconds);
    batch = scheduler.next(worker);
    if (batch.empty()) continue;
    ++schedule.batches;
    for (const auto task : batch) {
      event.key() += items[task].expected_seconds;
      schedule.worker_of[task] = worker;
    }
    ends.insert(std::move(event));
  }
  BOOST_TEST(scheduler.unfinished() == 0);
  return schedule;
}

/// The crash mark that a worker process leaves when `fault` happens inside a task.
std::string mark_left_by(const std::function<void()>& fault, bool in_task = true) {
  const ScratchFolder scratch;
  const UnfinishedTasks unfinished(scratch.folder / "sweep.h5");
  std::filesystem::create_directory(unfinished.folder());
  const TaskId task = hash_bytes("task");
  const pid_t child = ::fork();
  if (child == 0) {
    const rlimit no_core{0, 0};
    ::setrlimit(RLIMIT_CORE, &no_core);
    ::close(STDERR_FILENO);
    for (const int signal : {SIGSEGV, SIGABRT}) std::signal(signal, SIG_DFL);
    mark_crashes(unfinished.folder(), true);
    std::optional<RunningTask> running(task);
    if (!in_task) running.reset();
    fault();
    std::_Exit(0);
  }
  int status = 0;
  ::waitpid(child, &status, 0);
  BOOST_TEST(status != 0);
  const std::string mark = unfinished.crashes()[task];
  return mark.substr(0, mark.find('\n'));
}

int overflow_stack(int depth) {
  std::array<volatile char, 1024> frame{};
  return depth < 0 ? 0 : overflow_stack(depth + 1) + frame[depth % frame.size()];
}

}  // namespace

BOOST_AUTO_TEST_SUITE(scheduler)

BOOST_AUTO_TEST_CASE(begun_tasks_go_first_and_then_the_longest) {
  Scheduler scheduler({{2, 0}, {9, 1}, {1, 2, true}, {5, 3}}, 4);
  Batch order;
  for (std::size_t worker = 0; worker < 4; ++worker) order.push_back(scheduler.next(worker).at(0));
  BOOST_TEST(order == (Batch{2, 1, 3, 0}));
  BOOST_TEST(scheduler.next(0).empty());
}

BOOST_AUTO_TEST_CASE(an_instances_variants_stay_on_one_worker_while_there_is_other_work) {
  Items items;
  for (std::uint32_t k = 0; k < 240; ++k) items.push_back({1.0 + k % 6, k / 6});
  const Schedule schedule = play(items, 4);
  for (std::size_t k = 0; k < items.size(); ++k) {
    BOOST_REQUIRE_EQUAL(schedule.worker_of[k], schedule.worker_of[k - k % 6]);
  }
}

BOOST_AUTO_TEST_CASE(an_instance_is_shared_out_rather_than_leave_workers_idle) {
  BOOST_TEST(play(Items(6, {10, 0}), 6).makespan == 10);
  // No instance is more than a worker's share, yet the last must be split for all to end together.
  Items items;
  for (std::uint32_t k = 0; k < 18; ++k) items.push_back({10, k / 6});
  BOOST_TEST(play(items, 2).makespan == 90);
}

BOOST_AUTO_TEST_CASE(tiny_tasks_go_in_few_batches_and_workers_end_together) {
  Items items;
  for (std::uint32_t k = 0; k < 100'000; ++k) items.push_back({1e-5, k});
  const Schedule schedule = play(items, 4);
  BOOST_TEST(schedule.batches < 200);
  BOOST_TEST(schedule.makespan < 0.2501);
}

BOOST_AUTO_TEST_CASE(the_makespan_is_within_one_task_of_the_mean_load) {
  std::mt19937 random(2);
  for (int trial = 0; trial < 50; ++trial) {
    Items items;
    double total = 0;
    double longest = 0;
    for (std::uint32_t k = 0, count = 1 + random() % 400; k < count; ++k) {
      items.push_back({0.1 * static_cast<double>(1U << random() % 10), k / 6});
      total += items.back().expected_seconds;
      longest = std::max(longest, items.back().expected_seconds);
    }
    const std::size_t workers = 1 + random() % 40;
    BOOST_TEST(play(items, workers).makespan <= total / workers + longest + 1e-9);
  }
}

BOOST_AUTO_TEST_CASE(every_task_runs_once_whatever_workers_give_back) {
  std::mt19937 random(3);
  for (int trial = 0; trial < 200; ++trial) {
    Items items;
    for (std::uint32_t k = 0, count = random() % 300; k < count; ++k) {
      const double cost = k % 97 == 96 ? NAN : 1e-6 * static_cast<double>(random() % 3000);
      items.push_back({cost, k / (1 + trial % 7), random() % 50 == 0});
    }
    std::vector<Batch> held(1 + random() % 9);
    Scheduler scheduler(items, held.size());
    std::vector<int> runs(items.size());
    for (int step = 0; scheduler.unfinished() > 0; ++step) {
      BOOST_REQUIRE_LT(step, 100'000);
      const std::size_t worker = random() % held.size();
      Batch& batch = held[worker];
      const std::size_t done = random() % 3 == 0 ? random() % (batch.size() + 1) : batch.size();
      for (std::size_t k = 0; k < done; ++k) {
        ++runs[batch[k]];
        scheduler.observe(batch[k], 1e-4);
      }
      scheduler.give_back(worker, std::span(batch).subspan(done));
      batch = scheduler.next(worker);
      if (!batch.empty()) continue;
      std::size_t out = 0;
      for (const Batch& other : held) out += other.size();
      BOOST_REQUIRE_EQUAL(out, scheduler.unfinished());
    }
    BOOST_REQUIRE_EQUAL(std::ranges::count(runs, 1), items.size());
  }
}

BOOST_AUTO_TEST_CASE(the_forecast_follows_the_times_seen) {
  Scheduler scheduler({{4, 0}, {2, 1}, {2, 2}, {2, 3}}, 2);
  BOOST_TEST(std::isnan(scheduler.seconds_left()));
  scheduler.observe(scheduler.next(0).at(0), 40);
  BOOST_TEST(scheduler.seconds_left() == 30);
}

BOOST_AUTO_TEST_SUITE_END()

BOOST_AUTO_TEST_CASE(a_filter_needs_all_of_its_terms) {
  Run run;
  run.instance = "tai20a";
  run.n = 20;
  run.seed = 255;
  run.variant = "DCA-FW-ES(theta=0.5,line_search=short)";
  for (const char* text : {"all", "TAI*", "size=20, seed=0xff", "failed", "instance=tai??a,dca-fw*",
                           "variant=DCA-FW-ES(theta=0.5,line_search=short)",
                           "DCA-FW-ES(theta=0.5,line_search=short)"}) {
    BOOST_TEST(TaskFilter(text, {}).matches(run, {"failed", ""}), text);
  }
  for (const char* text :
       {"tai", "n=2", "instance=tai*,status=converged", "variant=DCA-FW", "0*"}) {
    BOOST_TEST(!TaskFilter(text, {}).matches(run, {"failed", ""}), text);
  }
  check_refused([] { const TaskFilter filter("varient=x", {}); }, {"varient", "'variant'"});
  check_refused([] { const TaskFilter filter("n=1,", {}); }, {"empty"});
}

BOOST_AUTO_TEST_CASE(a_task_is_blamed_for_its_own_crashes_only) {
  BOOST_TEST(mark_left_by([] { std::abort(); }) == "SIGABRT");
  BOOST_TEST(mark_left_by([] { std::raise(SIGSEGV); }) == "SIGSEGV");
  BOOST_TEST(mark_left_by([] { std::_Exit(overflow_stack(0)); }) == "SIGSEGV");
  BOOST_TEST(mark_left_by([] { std::exit(0); }) == "it called exit");
  BOOST_TEST(mark_left_by([] { std::abort(); }, false).empty());
  BOOST_TEST(mark_left_by([] { std::raise(SIGKILL); }).empty());
  const auto aborted_from_outside = [] {
    if (::fork() == 0) std::_Exit(::kill(::getppid(), SIGABRT));
    ::sleep(10);
  };
  BOOST_TEST(mark_left_by(aborted_from_outside).empty());
}

}  // namespace dcsweep::test
