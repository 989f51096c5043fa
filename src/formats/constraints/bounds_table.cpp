#include "formats/constraints/bounds_table.hpp"

#include <algorithm>

#include "formats/text/labels.hpp"
#include "formats/text/table.hpp"

namespace dcsweep {
namespace {

constexpr std::string_view kLowerTitles = "lower lb lowerbound";
constexpr std::string_view kUpperTitles = "upper ub upperbound";

bool names_bounds(const Records& row) {
  return titled_column(row, kLowerTitles) && titled_column(row, kUpperTitles);
}

}  // namespace

LinearConstraints parse_bounds(std::string_view text) {
  const Table table = survey_table(text, {}, names_bounds);
  Records row = table.first;
  std::size_t lower = table.labels;
  // With no header, a third column can only be the rows' numbers.
  if (lower == 0 && row.size() == 3 && (counts_rows(row, 0) || counts_rows(row, 1))) lower = 1;
  std::size_t upper = lower + 1;
  std::size_t columns = lower + 2;
  if (names_bounds(row)) {
    lower = *titled_column(row, kLowerTitles);
    upper = *titled_column(row, kUpperTitles);
    columns = row.size();
    row.require("the bounds");
  } else if (table.header.value_or(table.no_numbers(row))) {
    if (!has_numbered_titles(row, lower) && !has_lettered_titles(row, lower)) {
      row.fail("a header must name lower and upper");
    }
    row.require("the bounds");
  }
  LinearConstraints box;
  do {
    row.expect_size(std::max(lower, upper) + 1, columns, "a lower and an upper bound");
    box.lower.push_back(row.number(lower));
    box.upper.push_back(row.number(upper));
  } while (row.next());
  return box;
}

}  // namespace dcsweep
