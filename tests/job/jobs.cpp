#include <fmt/format.h>

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <set>

#include "dcsweep/extend.hpp"
#include "job/memory.hpp"
#include "job_folder.hpp"
#include "regions/registry.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

const std::string kVariant = "variants = ['DCA-FW']\n";
const std::string kSet = "[[instances]]\nfamily = 'quadratic'\nsizes = [10]\n";
const std::string kFiles = kVariant + "[[instances]]\nfamily = 'qap'\n";

std::string qap_text(int entry) { return fmt::format("2\n0 1\n1 0\n0 {}\n3 0\n", entry); }

using Names = std::vector<std::string>;

}  // namespace

BOOST_FIXTURE_TEST_SUITE(jobs, JobFolder)

BOOST_AUTO_TEST_CASE(a_job_expands_by_instance_then_seed_then_variant) {
  const Job job = load(R"(
    store = "out.h5"
    variants = ["DCA-FW", "dca-bpcg-es-ws"]
    limits = { max_inner = 1e3, time_limit = "10m" }
    [[instances]]
    name = "small"
    family = "Quadratic"
    sizes = [10, 20]
    seeds = 3
    [[instances]]
    family = "qap"
    sizes = 5
    seeds = ["0xFFFFFFFFFFFFFFFF"]
    start = "Identity"
    variants = "DCA-FW-ES"
    limits = { Max-Outer = 500 })");
  BOOST_TEST(job.store == folder / "out.h5");
  BOOST_REQUIRE(job.tasks.size() == 13U);
  const Task& task = job.tasks[9];
  BOOST_TEST(job.set_of(task).name == "small");
  BOOST_TEST(instance_spec(job, task).size == 20);
  BOOST_TEST(instance_spec(job, task).seed == 2U);
  BOOST_TEST(job.variants[task.variant].name == "DCA-BPCG-WS-ES");
  BOOST_TEST(share_instance(job, task, job.tasks[8]));
  BOOST_TEST(!share_instance(job, task, job.tasks[10]));

  const RunSettings last = run_settings(job, job.tasks.back());
  BOOST_TEST(job.set_of(job.tasks.back()).name == "qap");
  BOOST_TEST(signature(last.variant) == "DCA-FW-ES");
  BOOST_TEST(last.seed == UINT64_MAX);
  BOOST_TEST(last.start == "identity");
  BOOST_TEST(last.limits.max_outer == 500);
  BOOST_TEST(last.limits.max_inner == 1000);
  BOOST_TEST(last.limits.time_limit == 600);
  BOOST_TEST(job.warnings.empty());
}

BOOST_AUTO_TEST_CASE(a_worker_gets_the_same_tasks_from_a_packed_job) {
  put("caf\xE9.dat", qap_text(2));
  const Job job = load("variants = ['DCA-FW', 'DCA-BPCG-WS']\n" + kSet +
                       "limits.tolerance = 0.1\n[[instances]]\nfamily = 'qap'\nfiles = '*.dat'");
  const Job copy = unpack_job(pack_job(job));
  BOOST_TEST(copy.store == job.store);
  for (const Task& task : job.tasks) {
    BOOST_CHECK(task_id(inspect(instance_spec(copy, task)), run_settings(copy, task)) == task.id);
  }
}

BOOST_AUTO_TEST_CASE(an_id_ignores_paths_names_order_and_formatting) {
  put("a/x.dat", qap_text(2));
  put("b/y.txt", "2 0 1 1 0 0 2.0 3 0");
  const auto first =
      ids("variants = ['DCA-FW', 'DCA-BPCG']\n[[instances]]\nfamily = 'qap'\n"
          "files = 'a/x.dat'\nseeds = 2");
  BOOST_TEST(first.size() == 4U);
  BOOST_CHECK(first == ids("variants = ['dca-bpcg', {name = 'mine', variant = 'DCA-FW'}]\n"
                           "[[instances]]\nname = 'other'\nfamily = 'qap'\nfiles = 'b/*'\n"
                           "seeds = [2, '0x1']\nlimits.max_outer = 2e2"));
}

BOOST_AUTO_TEST_CASE(an_id_changes_with_all_that_decides_the_answer) {
  const std::string base = kFiles + "files = 'x.dat'\n";
  put("x.dat", qap_text(2));
  std::set<TaskId> all;
  for (const char* change :
       {"", "seeds = [2]", "start = 'barycenter'", "variants = 'DCA-FW-ES'", "limits.tolerance = 1",
        "limits.relative_tolerance = 1", "limits.max_outer = 1", "limits.max_inner = 1",
        "limits.time_limit = 1"}) {
    BOOST_TEST(all.insert(*ids(base + change).begin()).second, change);
  }
  put("x.dat", qap_text(4));
  BOOST_TEST(!all.contains(*ids(base).begin()));
}

BOOST_AUTO_TEST_CASE(ids_stay_as_released_so_that_old_stores_resume) {
  InstanceInfo info;
  info.content = "content";
  BOOST_TEST(to_string(task_id(info, {parse_variant("DCA-FW"), {}, "random", 7})) ==
             "0b5b33722945b7efe5366aa346960424");
}

BOOST_AUTO_TEST_CASE(a_repeated_task_is_kept_once_with_a_warning) {
  const Job job = load(kVariant + kSet + "seeds = 50\n" + kSet + "name = 'again'\nseeds = 60");
  BOOST_TEST(job.tasks.size() == 60U);
  BOOST_TEST(job.tasks[49].instance == 0U);
  BOOST_TEST(job.tasks[50].seed == 51U);
  check_mentions(job.warnings.at(0), {"50 of 110", "'again'"});
}

BOOST_AUTO_TEST_CASE(a_slip_is_named_with_its_line_and_a_suggestion) {
  refused("varaints = ['DCA-FW']\n" + kSet, {"job.toml, line 1", "did you mean 'variants'"});
  refused("variants = [\n'DCA-FW',\n'DCA-BPGC']\n" + kSet, {"line 3", "BPCG"});
  refused(kVariant + kSet + "seed = 5", {"line 5", "did you mean 'seeds'"});
  refused(kVariant + kSet + "store = 'x.h5'", {"line 5", "move it above"});
  refused(kVariant + kSet + "limits = {max_outer = 1.5}", {"line 5", "max_outer", "'1.5'"});
  refused(kVariant + kSet + "limits.tolerance = nan", {"line 5", "finite"});
  refused(kVariant + kSet + "name = ['a']", {"line 5", "not a list"});
  refused(kVariant + kSet + "limits = 5", {"line 5", "expected a table"});
  refused(kVariant + kSet + "limits.time_limit = 10m", {"line 5", "need quotes"});
  refused(kVariant + kSet + "Sizes = 5", {"twice"});
  refused(kVariant + kSet + "seeds = []", {"line 5", "empty"});
  refused(kVariant + kSet + "files = 'x'", {"line 5", "takes sizes"});
  refused(kVariant + "[[instances]]\nfamily = 'quadatic'", {"line 3", "'quadratic'"});
  refused(kVariant + "[[instances]]\nfamily = 'hard'", {"line 2", "'sizes' is missing"});
  refused(kFiles + "sizes = 5\nstart = 'barycentre'", {"line 5", "'barycenter'"});
  refused(kVariant + kSet + "region = {name = 'L1_Ball', radus = 2}", {"line 5", "'radius'"});
  refused(kFiles + "sizes = 5\nregion = 'box'", {"line 5", "birkhoff"});
  refused(kFiles + "sizes = 1e6\nregion = 'birkhoff'", {"line 4", "1000000"});
  refused(kSet, {"'variants' is missing"});
  refused("", {"'instances' is missing"});
}

BOOST_AUTO_TEST_CASE(a_legacy_code_page_passes_in_a_comment_but_not_in_a_value) {
  BOOST_TEST(load("# caf\xE9\n" + kVariant + kSet).text.starts_with("# caf\uFFFD\n"));
  refused(kVariant + kSet + "name = 'caf\xE9'", {"line 5", "UTF-8"});
}

BOOST_AUTO_TEST_CASE(files_and_the_store_are_checked_before_any_work) {
  put("data/bad.dat", "2\n0 1\n1 x\n");
  refused(kFiles + "files = 'data/*.qap'", {"line 4", "'data/*.qap' matches no file"});
  refused(kFiles + "files = 'data'", {"line 4", "is a folder"});
  refused(kFiles + "files = 'data/*'", {"line 4", "bad.dat: line 3", "'x'"});
  refused(kFiles + "files = '$DCSWEEP_NOT_SET/*'", {"line 4", "$DCSWEEP_NOT_SET is not set"});
  refused("store = 'absent/x.h5'\n" + kVariant + kSet, {"line 1", "mkdir"});
  refused("store = 'data'\n" + kVariant + kSet, {"line 1", "is a folder"});
}

BOOST_AUTO_TEST_CASE(patterns_work_under_any_folder_name_and_skip_the_sweeps_own_files) {
  put("r\u00E9s [1] {a,b}/in put/b.dat", qap_text(2));
  put("r\u00E9s [1] {a,b}/in put/a.dat", qap_text(4));
  put("r\u00E9s [1] {a,b}/in put/a.sln", "2 7\n1 2");
  put("r\u00E9s [1] {a,b}/in put/s.h5", "");
  const auto home = folder / "r\u00E9s [1] {a,b}";
  setenv("DCSWEEP_TEST_DATA", home.c_str(), 1);
  for (const char* pattern :
       {"in put/*", "./in put\\{a,b}.dat", "${DCSWEEP_TEST_DATA}/in*/?.dat"}) {
    const Job job = load_job(put(
        home / "job.toml", fmt::format("store = 'in put/s.h5'\n{}files = '{}'", kFiles, pattern)));
    BOOST_REQUIRE(job.instances.size() == 2U);
    BOOST_TEST(job.instances[0].spec.file == home / "in put/a.dat");
    BOOST_TEST(job.instances[0].info.best_known == 7);
  }
}

BOOST_AUTO_TEST_CASE(two_files_with_one_stem_stay_apart) {
  put("old/x.dat", qap_text(2));
  put("new/x.dat", qap_text(4));
  put("new/y.dat", qap_text(5));
  put("new/y.qap", qap_text(6));
  put("new/z.dat", qap_text(7));
  BOOST_TEST(instance_names(kFiles + "files = '*/*'") ==
                 (Names{"new/x.dat", "y.dat", "y.qap", "z", "old/x.dat"}),
             boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(sizes_past_the_limits_are_refused_without_allocating) {
  refused(kVariant + kSet + "seeds = 1e15", {"line 5", "limit"});
  refused("variants = ['DCA-FW', 'DCA-BPCG']\n" + kSet + "seeds = 2e7",
          {"40000000 tasks", "limit"});
  refused(kVariant + "[[instances]]\nfamily = 'hard'\nsizes = 1e12", {"line 4", "1000000000000"});
}

BOOST_AUTO_TEST_CASE(lists_of_parameters_expand_to_a_grid_of_named_variants) {
  const Job job = load(R"(
    [[variants]]
    name = "grid"
    variant = "DCA-BPCG-ES"
    threshold = [0.25, 1]
    theta = [0.5, 2]
    [[variants]]
    variant = ["DCA-FW-ES", "DCA-BPCG-WS-ES"]
    theta = 3
    )" + kSet);
  Names names;
  for (const Task& task : job.tasks) names.push_back(job.variants[task.variant].name);
  BOOST_TEST(names == (Names{"grid(theta=0.5,threshold=0.25)", "grid(theta=0.5,threshold=1)",
                             "grid(theta=2,threshold=0.25)", "grid(theta=2,threshold=1)",
                             "DCA-FW-ES(theta=3)", "DCA-BPCG-WS-ES(theta=3)"}),
             boost::test_tools::per_element());
  const Variant third = run_settings(unpack_job(pack_job(job)), job.tasks[2]).variant;
  BOOST_TEST((third.number("theta") == 2 && third.number("threshold") == 0.25));
}

BOOST_AUTO_TEST_CASE(a_variant_that_makes_no_sense_is_refused_with_the_reason) {
  const std::string table = kSet + "[[variants]]\nvariant = 'DCA-FW'\n";
  refused(table + "theta = 2", {"line 6", "ES"});
  refused(kSet + "variants = 'DCA-BPCG-BAL'", {"line 4", "cannot run on quadratic-10", "QAP"});
  refused(table + "thetta = 2", {"line 6", "did you mean 'theta'"});
  refused(table + "name = 'x'\n[[variants]]\nname = 'x'\nvariant = 'DCA-BPCG'",
          {"line 7", "already stands for DCA-FW"});
  refused(kSet + "variants = {variant = 'DCA-FW-ES', theta = [1,\n-1]}", {"line 5", "above 0"});
}

BOOST_AUTO_TEST_CASE(a_table_of_best_known_costs_only_lowers_them) {
  for (const char* name : {"a", "b", "c", "d"}) put(std::string(name) + ".dat", qap_text(name[0]));
  put("a.sln", "2\n1 2");
  put("b.sln", "2\n1 2");
  put("best.csv", "instance,n,best_known\nA,2,50\nb,2,500\nc.dat,,0\nd,3,1\nother,9,9\n");
  const Job job = load("best_known = 'best.csv'\n" + kFiles + "files = '*.dat'");
  BOOST_TEST(job.instances[0].info.best_known == 50);
  BOOST_TEST(job.instances[1].info.best_known == 'b' + 3);
  BOOST_TEST(job.instances[2].info.best_known == 0);
  BOOST_TEST(std::isnan(job.instances[3].info.best_known));
  check_mentions(job.warnings.at(0), {"best.csv: line 5", "n = 3"});
  refused(kFiles + "files = '*.dat'\nbest_known = 'absent.csv'", {"line 5", "absent.csv"});
}

BOOST_AUTO_TEST_CASE(a_best_known_cost_is_not_given_to_a_namesake) {
  put("old/x.dat", qap_text(2));
  put("new/x.dat", qap_text(4));
  put("best.csv", "x,1\nold/x.dat,3\n");
  const Job job = load(kFiles + "files = '*/x.dat'\nbest_known = 'best.csv'");
  BOOST_TEST(std::isnan(job.instances[0].info.best_known));
  BOOST_TEST(job.instances[1].info.best_known == 3);
  check_mentions(job.warnings.at(0), {"line 1", "several different files"});
}

BOOST_AUTO_TEST_CASE(memory_is_counted_for_the_tasks_that_can_run_at_once) {
  const Job job = load(kVariant + "[[instances]]\nfamily = 'hard'\nsizes = [1000, 10]\nseeds = 3");
  const double one = job.instances[0].info.bytes;
  BOOST_TEST(one >= 2 * 8e6);
  BOOST_TEST(!memory_warning(job, 64, 3 * one));
  check_mentions(memory_warning(job, 64, 2 * one).value(), {"hard-1000", "3 workers"});
  check_mentions(memory_warning(job, 1, one / 2).value(), {"hard-1000", "has only"});
}

BOOST_AUTO_TEST_CASE(a_job_sets_a_registered_regions_parameters_however_they_are_spelled) {
  const auto oracle = [](std::size_t n, const Parameters& p) {
    return make_oracle("simplex", n, {{"radius", p.at("Total-Mass")}});
  };
  register_region({"heap", "", {{"Total-Mass", 1}}, oracle, nullptr});
  for (const std::string key : {"Total-Mass", "total_mass"}) {
    const Job job =
        load(fmt::format("{}{}region = {{name = 'heap', {} = 3}}", kVariant, kSet, key));
    const InstanceSpec& spec = job.instances.at(0).spec;
    BOOST_TEST(RegionChoice(spec.region, spec.region_parameters).signature() ==
               "heap(Total-Mass=3)");
  }
  for (const Parameters& clash : {Parameters{{"k", 1}, {"K", 2}}, Parameters{{"Name", 1}}}) {
    check_refused([&] { register_region({"pile", "", clash, oracle, nullptr}); }, {"pile", "key"});
  }
}

BOOST_AUTO_TEST_CASE(the_slurm_table_becomes_sbatch_options) {
  const Job job = load(kVariant + kSet + R"([slurm]
    tasks = 1e2
    cpus-per-task = 2
    time = "36h"
    memory = "1.5 GB"
    exclusive = true
    requeue = false
    setup = ["module load mpi"]
    options = ["--gres gpu:1", "--wckey=a=b", "--hold"])");
  const std::map<std::string, std::string> expected{
      {"ntasks", "100"}, {"cpus-per-task", "2"}, {"time", "1-12:00:00"},
      {"mem", "1536M"},  {"exclusive", ""},      {"no-requeue", ""},
      {"gres", "gpu:1"}, {"wckey", "a=b"},       {"hold", ""}};
  BOOST_CHECK(job.slurm.options == expected);
  BOOST_TEST(job.slurm.setup == Names{"module load mpi"});

  const std::string table = kVariant + kSet + "[slurm]\n";
  BOOST_TEST(load(table + "time = 04:00:00").slurm.options.at("time") == "04:00:00");
  BOOST_TEST(load(table + "time = 90").slurm.options.at("time") == "01:30:00");
  check_mentions(load(table + "time = 90").warnings.at(0), {"line 6", "minutes"});
  refused(table + "partiton = 'x'", {"line 6", "'partition'"});
  refused(table + R"(account = "x\ntouch y")", {"line 6", "control character"});
  refused(table + "mem = 'lots'", {"line 6", "4G"});
  refused(table + "options = '--array=1-5'", {"line 6", "one MPI job"});
  refused(table + "ntasks = 2\noptions = {ntasks = 3}", {"twice"});
}

BOOST_AUTO_TEST_SUITE_END()
