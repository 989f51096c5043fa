// A user's family with parameters and metrics, from the job to the store and through `verify`.
#include <boost/test/unit_test.hpp>
#include <cmath>
#include <fstream>

#include "dcsweep/define.hpp"
#include "store/store.hpp"
#include "sweep/result.hpp"
#include "tests/input_helpers.hpp"
#include "verify/verifier.hpp"

namespace dcsweep::test {
namespace {

int tilted_reads = 0;

/// weight |x|^2 / 2 + tilt x_0 over the simplex in two dimensions, with the tilt from a file.
void define_tilted() {
  FamilyType family{.name = "tilted", .parameters = {{"Weight", 1}, {"note", "none"}}};
  family.read = [](const std::filesystem::path& file, const Settings& given) {
    ++tilted_reads;
    double tilt = 0;
    std::ifstream(file) >> tilt;
    const double weight = given.at("Weight").number;
    Model model{.dimension = 2};
    model.f.emplace_back(Quadratic{.matrix = {weight, 0, 0, weight}, .linear = {tilt, 0}});
    model.metrics["first"] = [](std::span<const double> x) { return x[0]; };
    return model;
  };
  define_family(family);
}

struct TiltedFolder : ScratchFolder {
  [[nodiscard]] Job load(const std::string& lines) const {
    [[maybe_unused]] static const bool defined = (define_tilted(), true);
    put("tilt.txt", "0.5");
    return load_job(put("job.toml",
                        "variants = 'DCA-FW'\n[[instances]]\nfamily = 'tilted'\n"
                        "files = 'tilt.txt'\n" +
                            lines));
  }

  static Store run_all(const Job& job) {
    TaskDescriber describe(job, stored_file_names(job));
    std::vector<Result> results;
    for (const Task& task : job.tasks) {
      Result& result = results.emplace_back(describe(task), Answer());
      set_outcome(result, *run_task(*build(instance_spec(job, task)), run_settings(job, task)));
    }
    write_store(job.store, results);
    return Store(job.store);
  }
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(rows, TiltedFolder)

BOOST_AUTO_TEST_CASE(swept_parameters_and_metrics_reach_the_store_under_their_own_names) {
  const Job job = load("parameters = {weight = [1, 2], note = ['a b=c', '007']}");
  const Store store = run_all(job);
  BOOST_REQUIRE(store.size() == 4U);
  Verifier verifier(job.store, {});
  store.for_each_run([&](std::size_t row, Run run) {
    BOOST_REQUIRE(run.named.size() == 3U);
    const double weight = row % 2 == 0 ? 1 : 2;
    BOOST_TEST((run.named[0].name == "Weight" && run.named[0].number == weight));
    BOOST_TEST(run.named[1].text == (row < 2 ? "a b=c" : "007"));
    BOOST_TEST(run.named[2].name == "first");
    BOOST_TEST(std::abs(run.named[2].number - (0.5 - 0.25 / weight)) < 1e-3);

    const Verifier::Verdict verdict = verifier.check(run, store.answer(row));
    BOOST_TEST((verdict.obstacle.empty() && verdict.faults.empty()), verdict.obstacle);
    run.named[2].number += 1e-6;
    check_mentions(verifier.check(run, store.answer(row)).faults.at(0), {"metric first"});
  });
}

BOOST_AUTO_TEST_CASE(a_grid_reads_its_file_once_for_each_choice_of_the_familys_parameters) {
  tilted_reads = 0;
  const Job job = load(
      "parameters.weight = [1, 2]\nregion.radius = [1, 2, 3]\n"
      "limits.tolerance = [1, 2, 3]");
  BOOST_TEST(job.tasks.size() == 18U);
  BOOST_TEST(tilted_reads == 2);
}

BOOST_AUTO_TEST_CASE(a_gap_is_positive_for_a_worse_value_in_either_sense) {
  Run run;
  run.best_known = -20;
  BOOST_TEST(run.percent_gap(-19) == 5);
  run.sense = "max";
  BOOST_TEST(run.percent_gap(-21) == 5);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dcsweep::test
