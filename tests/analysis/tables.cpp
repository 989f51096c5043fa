#include <boost/test/unit_test.hpp>
#include <cmath>

#include "analysis/data/caveats.hpp"
#include "analysis/output/escape.hpp"
#include "analysis/output/latex_table.hpp"
#include "analysis/statistics.hpp"
#include "analysis/tables/means.hpp"
#include "tests/analysis/sample.hpp"

using namespace dcsweep;
using namespace dcsweep::analysis;
using dcsweep::test::Sample;

namespace {

double iterations(const MeansBlock& block, std::size_t variant) {
  return std::get<double>(block.variants[variant].costs[0].value);
}

}  // namespace

BOOST_AUTO_TEST_CASE(shifted_mean_keeps_the_digits_of_tiny_times,
                     *boost::unit_test::tolerance(1e-11)) {
  BOOST_TEST(shifted_geometric_mean(std::array{1.0, 7.0}, 1) == 3.0);
  BOOST_TEST(shifted_geometric_mean(std::array{2.0, 8.0}, 0) == 4.0);
  BOOST_TEST(shifted_geometric_mean(std::array{0.0, 8.0}, 0) == 0.0);
  BOOST_TEST(shifted_geometric_mean(std::array{1e-13, 3e-13}, 1) == 2e-13);
  BOOST_TEST(std::isnan(shifted_geometric_mean({}, 1)));
}

BOOST_FIXTURE_TEST_CASE(problems_that_a_variant_has_not_finished_are_left_out, Sample) {
  add("A", 1, 3);
  add("B", 1, 5);
  add("A", 2, 1000);
  const Comparison set = compare(load()).front();
  BOOST_TEST(set.size() == 1);
  BOOST_TEST(iterations(compute_means(set, 1).by_size[0], 0) == 3);
  BOOST_TEST(caveats(set).at(0).starts_with("1 of 2 problems left out"));
  BOOST_TEST(caveats(set).at(0).ends_with("; B lacks 1"));
}

BOOST_FIXTURE_TEST_CASE(ties_are_all_best_and_a_run_that_was_cut_off_never_is, Sample) {
  add("A", 1, 5);
  add("B", 1, 5);
  add("C", 1, 0).status = Status::failed;
  add("D", 1, 2).status = Status::time_limit;
  const Means means = compute_means(compare(load()).front(), 1);
  BOOST_TEST(
      to_csv(means_data(means, means.by_size)) ==
      "n,runs,variant,iterations,seconds,lmo_calls,solved,failed,limits,time_shift,conditions\n"
      "10,1,A,5,5,5,1,0,,1,\n10,1,B,5,5,5,1,0,,1,\n"
      "10,1,C,0,0,0,0,1,,1,\n10,1,D,2,2,2,0,0,,1,\n");
  BOOST_TEST(means_latex(means).find("10 & 1 & \\textbf{5.00} & \\textbf{5.00} & 0 & 2.00") !=
             std::string::npos);
}

BOOST_FIXTURE_TEST_CASE(a_variant_is_never_best_against_one_that_solved_more, Sample) {
  for (const std::uint64_t seed : {1, 2}) {
    add("A", seed, 1).status = seed == 1 ? Status::converged : Status::stalled;
    add("B", seed, 2).status = Status::iteration_limit;
    add("C", seed, 50);
  }
  const MeansBlock block = compute_means(compare(load()).front(), 1).by_size.at(0);
  for (std::size_t variant = 0; variant < 3; ++variant) {
    for (const Cell& cell : block.variants[variant].costs) BOOST_TEST(cell.best == (variant == 2));
  }
}

BOOST_FIXTURE_TEST_CASE(the_mean_of_short_times_stays_geometric, Sample) {
  add("A", 1, 1).seconds = 2e-5;
  add("A", 2, 1).seconds = 2e-3;
  add("B", 1, 1).seconds = 2e-4;
  add("B", 2, 1).seconds = 2e-4;
  const Comparison set = compare(load()).front();
  const auto ratio = [](const Means& means) {
    const auto& variants = means.by_size.at(0).variants;
    return std::get<double>(variants[0].costs[kSeconds].value) /
           std::get<double>(variants[1].costs[kSeconds].value);
  };
  BOOST_TEST(ratio(compute_means(set, {})) == 1.0, boost::test_tools::tolerance(0.03));
  BOOST_TEST(describe_shifts(compute_means(set, {})) == "shift 1 for counts and 1e-06 s for times");
  BOOST_TEST(ratio(compute_means(set, 1)) == 5.05, boost::test_tools::tolerance(0.01));
}

BOOST_FIXTURE_TEST_CASE(one_name_with_two_parameter_values_is_two_variants, Sample) {
  add("mine", 1, 3).signature = "DCA-FW-ES";
  add("mine", 1, 50).signature = "DCA-FW-ES(theta=2)";
  const Comparison set = compare(load()).front();
  BOOST_TEST(set.label(0) == "mine [DCA-FW-ES(theta=2)]");
  BOOST_TEST(set.label(1) == "mine [DCA-FW-ES]");
}

BOOST_FIXTURE_TEST_CASE(the_newest_limits_keep_the_sets_name, Sample) {
  origins = {Origin{}, Origin{}};
  origins[0].started = "2025-02-01T00:00:00Z";
  origins[1].started = "2025-01-01T00:00:00Z";
  add("A", 1, 300).limits.max_outer = 500;
  add("A", 1, 200).origin = 1;
  const std::vector<Comparison> sets = compare(load());
  BOOST_TEST_REQUIRE(sets.size() == 3);
  BOOST_TEST(sets[0].stem == "quadratic");
  BOOST_TEST(sets[1].title == "quadratic [max_outer=200]");
  BOOST_TEST(iterations(compute_means(sets[0], 1).overall.at(0), 0) == 300);
  BOOST_TEST(iterations(compute_means(sets[1], 1).overall.at(0), 0) == 200);
  BOOST_TEST(sets[2].size() == 1);
}

BOOST_FIXTURE_TEST_CASE(sets_with_different_limits_are_not_averaged_together, Sample) {
  add("A", 1, 3);
  Run& other = add("A", 2, 50);
  other.set = "long";
  other.limits.max_outer = 1000;
  const Means means = compute_means(compare(load()).back(), 1);
  BOOST_TEST_REQUIRE(means.overall.size() == 2);
  BOOST_TEST(means.by_size.at(0).limits == "max_outer=200");
  BOOST_TEST(iterations(means.by_size.at(1), 0) == 50);
}

BOOST_FIXTURE_TEST_CASE(a_task_in_two_stores_counts_once_and_prefers_success, Sample) {
  add("A", 1, 0).status = Status::failed;
  close_store();
  add("A", 1, 7);
  const MeansBlock block = compute_means(compare(load()).front(), 1).by_size.at(0);
  BOOST_TEST(block.runs == 1);
  BOOST_TEST(iterations(block, 0) == 7);
}

BOOST_FIXTURE_TEST_CASE(instances_that_share_a_name_stay_apart, Sample) {
  add("A", 1, 3);
  add("B", 1, 3).content = "edited";
  const std::vector<Comparison> sets = compare(load());
  BOOST_TEST((sets.at(0).width() == 1 && sets.at(0).label(0) == "B"));
  BOOST_TEST(sets.at(1).title == "quadratic [older data]");
}

BOOST_FIXTURE_TEST_CASE(mixed_machines_threads_and_builds_are_each_named, Sample) {
  origins = {{"", "one", "", "Xeon", 1, 1, "", 0}, {"", "two", "", "EPYC", 4, 1, "", 0}};
  add("A", 1, 3);
  add("B", 1, 3).origin = 1;
  const std::vector<std::string> expected{"the times mix CPU models: EPYC; Xeon",
                                          "the times mix thread counts: 1; 4",
                                          "the times mix builds: one; two"};
  BOOST_TEST(caveats(compare(load()).front()) == expected, boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(numbers_show_three_digits_and_their_whole_part) {
  BOOST_TEST(format_number(0.0021849) == "0.00218");
  BOOST_TEST(format_number(99.96) == "100");
  BOOST_TEST(format_number(639123.4) == "639123");
  const std::string latex = to_latex(Table{{{"x", "x"}}, {{{2.5e-7}}, {{639123.4}}, {{1234.5}}}});
  for (const char* number : {"\n2.50e$-$7 ", "\n6.39e5\\kern", "\n1234\\kern"}) {
    BOOST_TEST(latex.find(number) != latex.npos, number);
  }
}

BOOST_AUTO_TEST_CASE(names_stay_text_in_every_format) {
  BOOST_TEST(escape_csv("=1+1") == "'=1+1");
  BOOST_TEST(escape_csv("a,\"b\"") == "\"a,\"\"b\"\"\"");
  BOOST_TEST(literal_text("a_b&c%$--").latex() == "a\\_b\\&c\\%\\$-{}-");
  BOOST_TEST(escape_markdown("a|`b`<i>") == "a\\|\\`b\\`&lt;i&gt;");
  BOOST_TEST(escape_html("<a href=\"x\">&") == "&lt;a href=&quot;x&quot;&gt;&amp;");
  BOOST_TEST(gnuplot_string("it's\n`date`") == "'it''s `date`'");
  BOOST_TEST(one_line("caf\xC3\xA9 caf\xE9") == "caf\xC3\xA9 caf?");
}

BOOST_AUTO_TEST_CASE(file_stems_stay_in_their_folder_and_apart) {
  FileStems stems;
  BOOST_TEST(stems.claim("../up/and away") == "up_and_away");
  BOOST_TEST(stems.claim("Small") == "Small");
  BOOST_TEST(stems.claim("small") == "small-2");
  BOOST_TEST(stems.claim("$") == "set");
}

BOOST_AUTO_TEST_CASE(numbers_in_names_sort_by_value) {
  BOOST_TEST(natural_less("tai12b", "tai100a"));
  BOOST_TEST(natural_less("tai12a", "tai12b"));
  BOOST_TEST(!natural_less("tai12", "tai12"));
}
