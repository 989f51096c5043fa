#include "store/store.hpp"

#include <boost/test/unit_test.hpp>
#include <chrono>
#include <random>
#include <thread>

#include "samples.hpp"
#include "store/disk.hpp"
#include "store/fold.hpp"
#include "store/merge.hpp"
#include "store/named_columns.hpp"
#include "store/recorder.hpp"
#include "store/unfinished.hpp"
#include "tests/input_helpers.hpp"

namespace dcsweep::test {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

struct Folder : ScratchFolder {
  /// One run of a sweep that writes these records, and is killed unless `finish` is set.
  void session(const std::string& records, bool finish) const {
    const StoreLock lock(path);
    Recorder recorder(path, lock);
    recorder.add_origin({}, {"job.toml", "text"});
    recorder.append(records);
    recorder.sync();
    if (finish) BOOST_TEST(recorder.close([] { return false; }));
  }

  static std::string samples(int begin, int end) {
    std::string records;
    for (int k = begin; k < end; ++k) journal::encode(records, sample(k));
    return records;
  }

  static void check_rows(const Store& store, const std::vector<Result>& wanted) {
    BOOST_REQUIRE_EQUAL(store.size(), wanted.size());
    store.for_each_run([&](std::size_t row, const Run& run) {
      check_same({run, store.answer(row)}, wanted[row]);
    });
  }

  [[nodiscard]] std::ptrdiff_t files() const {
    return std::distance(fs::directory_iterator(folder), {});
  }

  fs::path path = folder / "sweep.h5";
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(store, Folder)

BOOST_AUTO_TEST_CASE(any_history_of_runs_kills_and_replacements_gives_each_tasks_last_result) {
  std::mt19937 random(1);
  std::vector<Result> model;
  for (int round = 0; round < 14; ++round) {
    std::string records;
    for (unsigned added = random() % 1500; added > 0; --added) {
      journal::encode(records, model.emplace_back(sample(static_cast<int>(model.size()))));
    }
    for (int replaced = round % 3 == 2 ? 20 : 0; replaced > 0; --replaced) {
      Result& result = model[random() % model.size()];
      result.run.message = "round " + std::to_string(round);
      result.answer.point.push_back(round);
      journal::encode(records, result);
    }
    const bool finish = random() % 2 == 0;
    session(records, finish);
    check_rows(Store(path), model);
    if (finish) BOOST_TEST(files() == 1);
  }
}

BOOST_AUTO_TEST_CASE(a_journal_that_was_folded_but_not_removed_adds_nothing) {
  session(samples(0, 9), false);
  const std::string journal = open_if_present(journal::file_name(path, 1)).read_all();
  session("", true);
  put("sweep.h5.journal-1", journal);
  BOOST_TEST(Store(path).size() == 9);
  session("", true);
  BOOST_TEST(Store(path).size() == 9);
  BOOST_TEST(Store(path).origins().size() == 1);
}

BOOST_AUTO_TEST_CASE(a_snapshot_outlives_the_fold_of_its_journal) {
  session(samples(0, 2), true);
  session(samples(2, 4), false);
  const Store snapshot(path);
  session(samples(4, 8), true);
  check_rows(snapshot, {sample(0), sample(1), sample(2), sample(3)});
}

BOOST_AUTO_TEST_CASE(a_fold_that_is_called_off_changes_nothing) {
  session(samples(0, 5), false);
  BOOST_CHECK_THROW(fold(path, {1}, [] { throw std::range_error("no time"); }), std::range_error);
  BOOST_TEST(files() == 2);
  BOOST_TEST(Store(path, {}).size() == 0);
  BOOST_TEST(Store(path).size() == 5);
}

BOOST_AUTO_TEST_CASE(counts_follow_the_last_plan_and_rows_to_redo_remain) {
  Plan plan;
  for (int k = 1; k < 9; ++k) plan.push_back({sample(k).run.task_id, 2 * sample(k).run.seconds});
  std::ranges::sort(plan, {}, &PlannedTask::task_id);
  // Of tasks 1 to 8, 4 failed, 2 is to be redone, and 6 to 8 have no row.
  session(record_of(plan) + samples(0, 6) + record_of(journal::Redo{{sample(2).run.task_id}}),
          false);
  for (const bool folded : {false, true}) {
    if (folded) session("", true);
    const TaskCounts counts = Store(path).counts();
    BOOST_TEST(counts.planned == 8);
    BOOST_TEST(counts.done == 3);
    BOOST_TEST(counts.failed == 1);
    BOOST_TEST(counts.remaining == 4);
    BOOST_TEST(counts.remaining_seconds == 3 + 1 + 2 + 3);
  }
  session(samples(2, 3), false);
  BOOST_TEST(Store(path).counts().remaining == 3);
}

BOOST_AUTO_TEST_CASE(a_jobs_sources_come_back_from_the_journal_and_from_the_file) {
  const JobText job{"job.toml", "text", {{"a.py", std::string(100'000, 'a')}, {"b.py", ""}}};
  {
    const StoreLock lock(path);
    Recorder(path, lock).add_origin({}, job);
  }
  BOOST_TEST((Store(path).jobs() == std::vector{job}));
  session("", true);
  BOOST_TEST((Store(path, {}).jobs() == std::vector{job, {"job.toml", "text"}}));
}

BOOST_AUTO_TEST_CASE(a_column_has_its_own_name_unless_that_is_taken_or_impossible) {
  using enum NamedValue::Role;
  NamedColumns columns;
  const auto heading = [&](const NamedValue& value) {
    const std::size_t column = columns.column_of(value);
    return columns.all()[column].heading;
  };
  BOOST_TEST(heading({region, "k", 2}) == "k");
  BOOST_TEST(heading({metric, "k", 2}) == "metric_k");
  BOOST_TEST(heading({region, "k", 3}) == "k");
  BOOST_TEST(heading({metric, "k", 0, "text"}) == "metric_k_2");
  BOOST_TEST(heading({parameter, "n", 1}) == "parameter_n");
  BOOST_TEST(heading({metric, "solved", 1}) == "metric_solved");
  BOOST_TEST(heading({metric, "m/s", 1}) == "m_s");
  BOOST_TEST(heading({metric, ".", 1}) == "metric_.");
}

BOOST_AUTO_TEST_CASE(a_merge_has_the_columns_of_all_its_stores_and_what_any_of_them_swept) {
  Result swept = sample(1);
  swept.run.named.insert(swept.run.named.begin(), {NamedValue::Role::region, "k", 5});
  write_store(folder / "a.h5", {sample(0), sample(1)});
  write_store(folder / "b.h5", {swept, sample(2), sample(4)});
  BOOST_TEST(merge_stores({folder / "a.h5", folder / "b.h5"}, path).repeats == 1);
  check_rows(Store(path), {sample(0), swept, sample(2), sample(4)});
}

BOOST_AUTO_TEST_CASE(a_fold_keeps_the_files_permissions) {
  session(samples(0, 1), true);
  fs::permissions(path, fs::perms::owner_read | fs::perms::owner_write);
  session(samples(1, 2), true);
  BOOST_TEST((fs::status(path).permissions() == (fs::perms::owner_read | fs::perms::owner_write)));
}

BOOST_AUTO_TEST_CASE(a_changed_number_or_a_cut_file_is_reported_as_damage) {
  std::vector<Result> model(40);
  for (int k = 0; k < 40; ++k) model[k] = sample(k);
  write_store(path, model);
  const std::string bytes = open_if_present(path).read_all();
  // A bit of a stored number, which only the datasets' checksums can guard.
  const double objective = model[37].run.objective;
  const std::size_t at = bytes.find({reinterpret_cast<const char*>(&objective), sizeof objective});
  BOOST_REQUIRE(at != std::string::npos);
  std::string damaged = bytes;
  damaged[at] ^= 1;
  put("sweep.h5", damaged);
  check_refused([&] { check_rows(Store(path), model); }, {"sweep.h5 is damaged", "objective"});
  put("sweep.h5", bytes.substr(0, bytes.size() / 2));
  check_refused([&] { check_rows(Store(path), model); }, {"sweep.h5 is damaged"});
}

BOOST_AUTO_TEST_CASE(a_checkpoint_comes_back_whole_or_not_at_all) {
  const UnfinishedTasks unfinished(path);
  fs::create_directory(unfinished.folder());
  const TaskId task = sample(1).run.task_id;
  BOOST_TEST(unfinished.load(task).state.empty());
  unfinished.save(task, "first");
  const Hash before = unfinished.fingerprint();
  unfinished.save(task, "second");
  BOOST_TEST(unfinished.load(task).state == "second");
  BOOST_TEST(unfinished.load(task).texts.empty());
  unfinished.save(task, "third", "method.MINE=0123");
  BOOST_TEST(unfinished.load(task).state == "third");
  BOOST_TEST(unfinished.load(task).texts == "method.MINE=0123");
  unfinished.save(task, "second");
  BOOST_TEST((unfinished.fingerprint() != before));
  fs::resize_file(unfinished.checkpoint_file(task), 20);
  BOOST_CHECK_THROW(std::ignore = unfinished.load(task), std::runtime_error);
}

BOOST_AUTO_TEST_CASE(a_second_writer_is_refused_until_the_first_has_gone) {
  {
    const StoreLock first(path);
    check_refused([&] { const StoreLock second(path); }, {"locked", host_name()});
    BOOST_TEST(current_writer(path).has_value());
  }
  BOOST_TEST(!current_writer(path).has_value());
  BOOST_TEST(files() == 0);
}

BOOST_AUTO_TEST_CASE(a_holder_on_another_node_counts_as_alive_only_while_it_touches_its_lock) {
  const fs::path lock = put("sweep.h5.lock", "host=node7\nprocess=1\nslurm_job=4711\nmachine=x\n");
  const auto touch = [&](const std::string&) {
    fs::last_write_time(lock, fs::last_write_time(lock) + 1s);
  };
  check_refused([&] { const StoreLock mine(path, touch); }, {"node7", "Slurm job 4711"});
  const StoreLock mine(path, {}, 0.2);
  BOOST_CHECK_NO_THROW(mine.confirm());
}

BOOST_AUTO_TEST_CASE(a_lock_long_untouched_is_taken_without_waiting) {
  const fs::path lock = put("sweep.h5.lock", "host=node7\nmachine=x\n");
  fs::last_write_time(lock, fs::last_write_time(lock) - 1h);
  int waits = 0;
  const StoreLock mine(path, [&](const std::string&) { ++waits; });
  BOOST_TEST(waits == 0);
}

BOOST_AUTO_TEST_CASE(a_live_holder_keeps_touching_its_lock) {
  const StoreLock mine(path);
  const auto first = fs::last_write_time(beside(path, "lock"));
  for (int k = 0; k < 200 && fs::last_write_time(beside(path, "lock")) == first; ++k) {
    std::this_thread::sleep_for(50ms);
  }
  BOOST_TEST((fs::last_write_time(beside(path, "lock")) != first));
}

BOOST_AUTO_TEST_CASE(a_writer_that_lost_its_lock_reports_nothing_saved_and_leaves_the_new_lock) {
  {
    const StoreLock lock(path);
    Recorder recorder(path, lock);
    put("sweep.h5.lock", "host=successor\n");
    recorder.append(samples(0, 1), 1);
    BOOST_CHECK_THROW(recorder.sync(), std::runtime_error);
    BOOST_CHECK_THROW(recorder.close([] { return false; }), std::runtime_error);
  }
  BOOST_TEST(fs::exists(beside(path, "lock")));
  BOOST_TEST(Store(path).size() == 0);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dcsweep::test
