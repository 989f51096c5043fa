#include <boost/test/unit_test.hpp>
#include <cmath>
#include <string>
#include <vector>

#include "base/text.hpp"
#include "formats/constraints/bounds_table.hpp"
#include "formats/constraints/mps.hpp"
#include "tests/input_helpers.hpp"

namespace dcsweep::test {
namespace {

/// x + 2 y <= 4 and y <= 3, in the fixed form, which is a free one too.
const std::string kBudgetMps =
    "NAME          BUDGET\n"
    "ROWS\n"
    " N  OBJ\n"
    " L  CAP\n"
    "COLUMNS\n"
    "    X         OBJ             -1.0\n"
    "    X         CAP              1.0\n"
    "    Y         CAP              2.0\n"
    "RHS\n"
    "    SET       CAP              4.0\n"
    "BOUNDS\n"
    " UP BND       Y                3.0\n"
    "ENDATA\n";

}  // namespace

BOOST_AUTO_TEST_CASE(mps_reads_as_glpk_and_highs_write_it) {
  using Edit = std::pair<std::string, std::string>;
  const Edit blank_in_name{"CAP", "C P"};
  const Edit no_name{"X         CAP", "          CAP"};
  for (const std::vector<Edit>& edits : std::vector<std::vector<Edit>>{
           {no_name},
           {no_name, blank_in_name},
           {{" L  CAP", " L  CAP $ the budget"}, {"2.0", "2.0 $ two"}},
           {{" L  CAP", " L  CAP       $ the budget"}, blank_in_name},
           {{"ROWS", "ROWS" + std::string(68, ' ') + "00000020"}, blank_in_name},
           {{"CAP", "$CAP"}},
           {{"SET", "#1"}, {"X ", "*X"}, {"Y ", "{Y"}},
           {{"SET", "   "}, {"BND", "   "}},
           {{"ENDATA", "QSECTION OBJ\n X X 2\n Y X 1\nENDATA"}},
           {{"OBJ", "GAP"}, {"ENDATA", "QSECTION OBJ\n X X 2\nENDATA"}},
           {{"ENDATA", "SOS\nENDATA"}},
           {{"RHS\n", " M 'MARKER' 'INTORG'\n M 'MARKER' 'INTEND'\nRHS\n"}},
           {{"ENDATA", "QMATRIX\n X X 2\nOBJSENSE MAX\nENDATA"}},
           {{"ROWS", "OBJSENSE\n    MAX\nROWS"}},
           {{"RHS\n", "RHS\n$ note\n  * note\n"}, {"4.0", "4.0 # note"}}}) {
    std::string text = kBudgetMps;
    for (const auto& [from, to] : edits) text = replace_all(text, from, to);
    BOOST_TEST_CONTEXT(text) {
      const LinearConstraints found = parse_mps(text);
      BOOST_TEST(found.value == (std::vector{1.0, 2.0}));
      BOOST_TEST(found.row_upper == std::vector{4.0});
      BOOST_TEST(found.upper == (std::vector<double>{INFINITY, 3}));
    }
  }
}

BOOST_AUTO_TEST_CASE(no_mps_constraint_hides_behind_the_objective) {
  for (const char* section :
       {"QSECTION CAP", "QCMATRIX CAP", "GENCONS", "SETS", "LAZYCONS", "NEW"}) {
    const std::string end = "QUADOBJ\n X X 1\n" + std::string(section) + "\n X X 1\nENDATA";
    check_refused([&] { parse_mps(replace_all(kBudgetMps, "ENDATA", end)); }, {"line 15"});
  }
}

BOOST_AUTO_TEST_CASE(bounds_read_alike_under_any_labels) {
  for (const char* text :
       {"-1 2\n3 4.5", ",0,1\n0,-1,2\n1,3,4.5", "0,-1,2\n1,3,4.5", "\"V1\" \"V2\"\n-1 2\n3 4.5",
        "\"upper\" \"lower\"\n\"x\" 2 -1\n\"y\" 4.5 3",
        "\"\";\"lb\";\"ub\"\n\"1\";-1;2\n\"2\";3;4,5", "\tlower\tupper\n0\t-1\t2\n1\t3\t4.5"}) {
    const LinearConstraints box = parse_bounds(text);
    BOOST_TEST((box.lower == std::vector{-1.0, 3.0} && box.upper == std::vector{2.0, 4.5}), text);
  }
}

}  // namespace dcsweep::test
