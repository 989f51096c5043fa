#include "formats/text/decimal_marks.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {

std::optional<double> to_comma_decimal(std::string_view field) {
  if (!could_be_grouped(field, ',')) return std::nullopt;
  return to_number(replace_all(field, ",", "."));
}

void DecimalMarks::add(std::size_t line, std::string_view field) {
  const auto* at = std::ranges::find_if(field, [](char c) { return c == '.' || c == ','; });
  if (at == field.end()) return;
  bool& is_shown = *at == '.' ? point_ : comma_;
  if (is_shown && (*at == ',' || doubtful_line_ != 0)) return;
  if (!could_be_grouped(field, *at)) {
    is_shown = is_shown || to_sheet_number(field).has_value();
  } else if (*at == '.' && doubtful_line_ == 0 && to_number(field)) {
    doubtful_line_ = line;
    doubtful_ = field;
  }
}

char DecimalMarks::mark() const {
  if (point_ == comma_) return 0;
  return point_ ? '.' : ',';
}

void DecimalMarks::refuse_grouping_points(bool has_semicolons) const {
  if (doubtful_line_ == 0 || point_ || !(comma_ || has_semicolons)) return;
  throw InputError(fmt::format(
      "line {}: the point in {} may group thousands; save the file with decimal points, no "
      "grouping, and commas or blanks between numbers",
      doubtful_line_, quote(doubtful_)));
}

}  // namespace dcsweep
