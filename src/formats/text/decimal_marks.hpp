// Whether a file's numbers have decimal points or decimal commas. "1,234" and "1.234" alone do not
// tell, since each mark also groups thousands.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

namespace dcsweep {

/// The value of a field such as "1,234" or "-12,500", if its comma is a decimal one. Nothing for a
/// field of any other form.
std::optional<double> to_comma_decimal(std::string_view field);

class DecimalMarks {
 public:
  /// Takes any field, which must outlive this.
  void add(std::size_t line, std::string_view field);

  /// '.' or ',' if some numbers show it, as "0,5" does, and none shows the other; else 0.
  [[nodiscard]] char mark() const;

  /// "2.000" is two thousand to a spreadsheet that writes semicolons or decimal commas. Throws
  /// InputError that names the line if there is such a number, unless others show a decimal point.
  void refuse_grouping_points(bool has_semicolons) const;

 private:
  bool point_ = false;
  bool comma_ = false;
  std::size_t doubtful_line_ = 0;
  std::string_view doubtful_;
};

}  // namespace dcsweep
