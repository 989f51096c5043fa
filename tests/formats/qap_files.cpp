#include <fmt/format.h>

#include <boost/test/unit_test.hpp>
#include <cmath>
#include <numeric>
#include <random>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "formats/best_known_file.hpp"
#include "formats/qap/qap_file.hpp"
#include "formats/qap/solution_file.hpp"
#include "tests/input_helpers.hpp"
#include "tests/shared_folder.hpp"

using namespace dcsweep;
using namespace dcsweep::test;

namespace {

const QapData kSmall{3, {0, 1, 2, 3, 0, 4, 5, 6, 0}, {0, 7, 8, 9, 0, 10, 11, 15, 0}};
const std::string kFirst = "0 1 2\n3 0 4\n5 6 0\n";
const std::string kSecond = "0 7 8\n9 0 10\n11 15 0\n";

bool same(const QapData& x, const QapData& y) { return x.n == y.n && x.a == y.a && x.b == y.b; }

void check_text_refused(const std::string& text, std::initializer_list<std::string_view> parts) {
  check_refused([&] { parse_qap(text, false); }, parts);
}

QapData random_qap(int n, std::mt19937& random) {
  QapData data{n, std::vector<double>(n * n), std::vector<double>(n * n)};
  for (double& entry : data.a) entry = static_cast<double>(random() % 100);
  for (double& entry : data.b) entry = static_cast<double>(random() % 1000) / 7 - 30;
  return data;
}

}  // namespace

BOOST_AUTO_TEST_CASE(every_qaplib_solution_evaluates_to_its_listed_cost, *needs_shared_folder()) {
  const auto folder = shared_folder() / "qaplib";
  const std::string table = read_text(folder / "best-known.csv", 1 << 20);
  int solutions = 0;
  const auto rows = split(trim(table), '\n');
  for (const std::string_view row : std::span(rows).subspan(1)) {
    const auto cells = split(row, ',');
    BOOST_TEST_CONTEXT(cells[0]) {
      const QapFile file = read_qap(folder / (std::string(cells[0]) + ".dat"));
      BOOST_TEST(file.data.n == parse_number(cells[1]));
      BOOST_TEST(file.warnings.size() == (cells[0] == "kra32" ? 1U : 0U));
      if (cells[3] == "no sln") {
        BOOST_TEST(std::isnan(file.best_known));
        continue;
      }
      const bool older = cells[3].starts_with("sln holds an older");
      BOOST_TEST(file.best_known == parse_number(older ? split(cells[3], ' ').back() : cells[2]));
      ++solutions;
    }
  }
  BOOST_TEST(rows.size() == 137U);
  BOOST_TEST(solutions == 128);
  BOOST_TEST(read_qap(folder / "bur26a.dat").best_known == 5426670);
}

BOOST_AUTO_TEST_CASE(the_sample_inputs_give_what_is_expected) {
  const auto read = [](const char* name) {
    return read_qap(std::filesystem::path(DCSWEEP_SOURCE_DIR) / "tests/inputs" / name);
  };
  const QapData clean = read("clean.dat").data;
  BOOST_TEST(qap_cost(clean, std::vector{0, 1, 2, 3}) == 165);
  for (const char* name : {"wrapped.dat", "one-line.dat", "windows.dat", "utf16.dat", "numpy.dat",
                           "spreadsheet.csv", "titled.dat", "value-in-header.dat"}) {
    const QapFile file = read(name);
    BOOST_TEST((same(file.data, clean) && std::isnan(file.best_known) && file.warnings.empty()),
               name);
  }
  for (const char* name : {"bounds.qap", "inverse.dat", "zero-based.dat"}) {
    const QapFile file = read(name);
    BOOST_TEST((same(file.data, clean) && file.best_known == 90 && file.warnings.empty()), name);
  }
  BOOST_TEST(same(read("value-at-end.dat").data, clean));
  BOOST_TEST(read("misstated.dat").best_known == 90);
  check_mentions(read("misstated.dat").warnings.at(0), {"misstated.sln", "110", "90"});
  check_refused([&] { read("bad-short.dat"); }, {"bad-short.dat", "expected 32", "found 27"});
  check_refused([&] { read("bad-token.dat"); }, {"line 5", "'O'"});
  check_refused([&] { read("bad-nan.dat"); }, {"line 5", "not finite"});
  check_refused([&] { read("bad-size.dat"); }, {"size limit"});
  check_refused([&] { read("bad-three-matrices.dat"); }, {"third matrix"});
  check_refused([&] { read("bad-page.dat"); }, {"web page"});
}

BOOST_AUTO_TEST_CASE(the_cost_pairs_a_ij_with_b_at_the_images_of_i_and_j) {
  // 1*10 + 2*9 + 3*15 + 4*11 + 5*7 + 6*8
  BOOST_TEST(qap_cost(kSmall, std::vector{1, 2, 0}) == 200);
}

BOOST_AUTO_TEST_CASE(titles_labels_and_separators_do_not_change_the_matrices) {
  const std::vector<std::string> texts{
      "2024 plant layout\n3\nFlow\n" + kFirst + "Matrix 2:\n" + kSecond + "EOF",
      "% note\n3 # size\n" + kFirst + kSecond + "200\n2 3 1\n",
      "3\n0,000;1;2\n3,0,\"4,0\"\n5;6;0\n" + kSecond,
      "3;;\n0;1,0;2\n3;0;4,00\n5;6;0\n" + kSecond,
      "\"3\",\"\"\n\"0\",\"1\",\"2\"\n3, 0, 4,\n5\u00A06\t0\n" + kSecond,
      "3\n[[0, 1, 2], [3, 0, 4], [5, 6, 0]]\n" + kSecond};
  for (const std::string& text : texts) {
    BOOST_TEST(same(parse_qap(text, false).data, kSmall), text);
  }
}

BOOST_AUTO_TEST_CASE(any_wrapping_with_extra_numbers_at_either_end_gives_the_same_matrices) {
  std::mt19937 random(1);
  for (int trial = 0; trial < 2000; ++trial) {
    const QapData data = random_qap(1 + static_cast<int>(random() % 7), random);
    const auto width = 1 + random() % 12;
    const auto layout = random() % 5;
    std::string text =
        fmt::format("{}{}", data.n, std::array{" ", "\n", " 77\n", " -5 77\n\n", "\n"}[layout]);
    std::size_t column = layout == 0 ? 1 : 0;
    for (const auto* matrix : {&data.a, &data.b}) {
      for (const double entry : *matrix)
        text += fmt::format("{}{}", entry, ++column % width == 0 ? '\n' : ' ');
    }
    if (layout == 4) text += "\n77\n";
    BOOST_TEST_CONTEXT(text) BOOST_TEST(same(parse_qap(text, false).data, data));
  }
}

BOOST_AUTO_TEST_CASE(an_extra_number_never_stands_in_for_a_missing_one) {
  check_text_refused("3 200\n0 1 2\n3 4\n5 6 0\n" + kSecond, {"line 3", "found 2"});
  check_text_refused("3\n0 1 2\n3 4\n5 6 0\n" + kSecond + "200\n", {"line 3", "found 2"});
  check_text_refused("3\n0 1 2\n3 0 4 4\n5 6 0\n" + kSecond, {"line 3", "found 4"});
  check_text_refused("3\n" + kFirst + "3\n" + kSecond, {"line 5", "found 1"});
  check_text_refused("2 9 0 1 1 0 0 2 2 0", {"expected 8", "found 9"});
  check_text_refused("3\n0,,2\n3 0 4\n5 6 0\n" + kSecond, {"line 2", "empty cell"});
  check_text_refused("3\n0 1,234 2\n3 0 4\n5 6 0\n" + kSecond, {"line 2", "'1,234'"});
  check_text_refused("3\n#DIV/0!,1,2\n3 0 4\n5 6 0\n" + kSecond, {"line 2", "'#DIV/0!'"});
  check_text_refused("3\n0,1,#N/A\n3 0 4\n5 6 0\n" + kSecond, {"line 2", "'#N/A'"});
  check_text_refused("3\n0,1,\"2,000\"\n3 0 4\n5 6 0\n" + kSecond, {"line 2", "'2,000'"});
  check_text_refused("3\n0;1;2.000\n3 0 4\n5 6 0\n" + kSecond, {"line 2", "'2.000'"});
  check_text_refused("3\n0 1,5 2.000\n3 0 4\n5 6 0\n" + kSecond, {"line 2", "'2.000'"});
  check_text_refused("3\n0,about 1,2\n3 0 4\n5 6 0\n" + kSecond, {"line 2", "about"});
}

BOOST_AUTO_TEST_CASE(a_wrong_size_is_refused) {
  check_text_refused("2\n" + kFirst + kSecond, {"expected 8", "found 18"});
  check_text_refused(kFirst + kSecond, {"line 1", "must be the size"});
  check_text_refused("1e300\n1", {"size limit"});
  check_text_refused("# nothing\n", {"no numbers"});
}

BOOST_AUTO_TEST_CASE(only_a_qap_header_gives_a_best_known_cost) {
  const auto best = [](const std::string& header, bool is_qap) {
    return parse_qap(header + "\n" + kFirst + kSecond, is_qap).best_known;
  };
  BOOST_TEST(best("3 -150 190", true) == 190);
  BOOST_TEST(best("3 190", true) == 190);
  BOOST_TEST(best("3 0 0", true) == 0);
  BOOST_TEST(std::isnan(best("3 -150", true)));
  BOOST_TEST(std::isnan(best("3 190 190", false)));
}

BOOST_AUTO_TEST_CASE(a_solution_may_be_inverted_zero_based_or_lack_its_header) {
  for (const char* text :
       {"3 200\n2 3 1", "3 200\n3 1 2", "3 200 1,2,0", "200\n2 3 1", "3\n200\n2\n3\n1"}) {
    const Solution solution = parse_solution(text, kSmall);
    BOOST_TEST(solution.permutation == (std::vector{1, 2, 0}), text);
    BOOST_TEST(solution.warnings.empty());
  }
  const double cheaper = std::min(200.0, qap_cost(kSmall, std::vector{2, 0, 1}));
  BOOST_TEST(parse_solution("3\n2 3 1", kSmall).cost == cheaper);
  BOOST_TEST(parse_solution("3 5\n2 3 1", kSmall).cost == cheaper);
}

BOOST_FIXTURE_TEST_CASE(a_broken_solution_is_a_warning_and_gives_no_cost, ScratchFolder) {
  const auto instance = put("x.dat", "3\n" + kFirst + kSecond);
  for (const auto& [text, cause] :
       std::vector<std::pair<const char*, const char*>>{{"3 200\n", "found 0"},
                                                        {"3 200\n2 3", "found 2"},
                                                        {"3 200\n2 2 1", "2 twice"},
                                                        {"3 200\n2 4 1", "holds 4"},
                                                        {"4 200\n2 3 1 4", "size 4"},
                                                        {"<html>", "web page"},
                                                        {"\x1F\x8B", "gzip"},
                                                        {"", "no numbers"}}) {
    put("x.sln", text);
    const QapFile file = read_qap(instance);
    BOOST_TEST(std::isnan(file.best_known));
    check_mentions(file.warnings.at(0), {"x.sln", cause});
  }
}

BOOST_FIXTURE_TEST_CASE(what_is_written_reads_back_exactly, ScratchFolder) {
  std::mt19937 random(2);
  const QapData data = random_qap(9, random);
  std::vector<int> permutation(9);
  std::iota(permutation.begin(), permutation.end(), 0);
  std::ranges::shuffle(permutation, random);
  write_qap(data, folder / "x.dat");
  write_solution(permutation, qap_cost(data, permutation), folder / "x.sln");
  const QapFile file = read_qap(folder / "x.dat");
  BOOST_TEST(same(file.data, data));
  BOOST_TEST(file.best_known == qap_cost(data, permutation));
  BOOST_TEST(file.warnings.empty());
}

BOOST_AUTO_TEST_CASE(a_table_of_costs_reads_the_same_however_it_was_saved) {
  for (const char* text :
       {"instance,n,best_known,note\na,3,1.5,\"one, \"\"two\"\"\nthree\"\nb,4,20,\nc,5,,\n",
        "My costs\n\n;Best known;Name\n;1,5;a\n;;\n;2e1;b\n;n/a;c", "a\t1.5\n# b\t1\n b \t20",
        "a 1.5\nb 20", "# instance best_known\na 1.5 # note\nb 20\nc <NA>\nd inf",
        ",best_known\na,1.5\nb,20", "\"instance\" \"best\"\n\"1\" \"a\" 1.5\n\"2\" \"b\" 20",
        ",0,1\n0,a,1.5\n1,b,20", "\"V1\" \"V2\"\n\"1\" \"a\" 1.5\n\"2\" \"b\" 20",
        "0\ta\t1.5\n1\tb\t20"}) {
    const std::vector<BestKnown> rows = parse_best_known(text);
    BOOST_REQUIRE(rows.size() == 2U);
    BOOST_TEST((rows[0].instance == "a" && rows[0].cost == 1.5), text);
    BOOST_TEST((rows[1].instance == "b" && rows[1].cost == 20), text);
  }
}

BOOST_AUTO_TEST_CASE(a_cost_that_could_be_misread_is_refused) {
  check_refused([] { parse_best_known("name,best\na,\"9,526\""); }, {"line 2", "'9,526'"});
  check_refused([] { parse_best_known("name;best\na;9.526"); }, {"line 2", "'9.526'"});
  check_refused([] { parse_best_known("name,best\na,9,526"); }, {"line 2", "more than 2 cells"});
  check_refused([] { parse_best_known("name,best\n\"a,1\nb,2"); }, {"line 2", "never closed"});
  check_refused([] { parse_best_known("name n best\na 578"); }, {"line 2", "write NA"});
  check_refused([] { parse_best_known("a,12,578"); }, {"header"});
}

BOOST_AUTO_TEST_CASE(thousands_may_be_grouped_where_that_has_one_reading) {
  const auto cost = [](const std::string& text) {
    return parse_best_known("a;" + text).at(0).cost;
  };
  for (const char* text : {"1 652", "1\u00A0652", "1\u202F652", "1\240652", "1'652", "1\u2019652",
                           "1,652.0", "1.652,00", "1 652,0"}) {
    BOOST_TEST(cost(text) == 1652, text);
  }
  BOOST_TEST(cost("21,044,752") == 21044752);
  BOOST_TEST(cost("21.044.752") == 21044752);
  BOOST_TEST(parse_best_known("name,best\na,-1 652").at(0).cost == -1652);
  BOOST_TEST(parse_best_known("name,best\na,1.652e3").at(0).cost == 1652);
  for (const char* text : {"1 65", "1652 1700", "1 652 7", "1,652", "1.652", "1,23,456"}) {
    check_refused([&] { cost(text); }, {"line 1", text});
  }
  const QapData large{2, {0, 1004, 0, 0}, {0, 3, 1, 0}};
  const Solution solution = parse_solution("2 3 012\n1 2", large);
  BOOST_TEST((solution.cost == 3012 && solution.warnings.empty()));
}

BOOST_AUTO_TEST_CASE(what_follows_the_matrices_or_the_permutation_is_named_in_a_warning) {
  const auto warnings = [](const char* end) {
    return parse_qap("3\n" + kFirst + kSecond + end, false).warnings;
  };
  check_mentions(warnings("\nforbidden: A-C\n").at(0), {"line 9", "'forbidden:'"});
  check_mentions(warnings("4 5 6\n").at(0), {"line 8", "found 21"});
  BOOST_TEST(warnings("# note\nEOF\n").empty());
  check_mentions(parse_solution("3 200\n2 3 1\n7", kSmall).warnings.at(0), {"found 4"});
}

BOOST_AUTO_TEST_CASE(any_unicode_space_separates_numbers) {
  const std::string text = "3\u3000\n0\u20091\u202F2\n\u20033 0 4\n5 6 0\u200E\n" + kSecond;
  BOOST_TEST(same(parse_qap(text, false).data, kSmall));
}

BOOST_AUTO_TEST_CASE(an_entry_that_could_overflow_the_objective_is_refused_with_the_limit) {
  check_text_refused("1\n5\n-1e300", {"line 3", "-1e+300", "limit of 1e+140"});
  BOOST_TEST(parse_qap("1\n5\n1e140", false).data.b[0] == 1e140);
}
