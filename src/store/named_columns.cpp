#include "store/named_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/text.hpp"

namespace dcsweep {
namespace {

/// What reports and JSON put beside a row's columns, and what HDF5 takes for no name.
constexpr std::array kReservedHeadings{"solved",
                                       "host",
                                       "cpu_model",
                                       "threads",
                                       "report_set",
                                       "solution",
                                       "permutation",
                                       "polished_permutation",
                                       "search_seconds",
                                       "",
                                       "."};

std::string dataset_name(std::string_view name) {
  std::string valid = replace_invalid_utf8(name);
  std::ranges::replace_if(
      valid, [](unsigned char letter) { return letter == '/' || letter < ' '; }, '_');
  return valid;
}

}  // namespace

std::string_view to_string(NamedValue::Role role) {
  constexpr std::array kNames{"parameter", "region", "variant", "metric", "counter", "claim"};
  return kNames.at(static_cast<std::size_t>(role));
}

bool NamedColumns::is_free(const std::string& heading) const {
  bool taken = std::ranges::count(kReservedHeadings, heading) > 0 ||
               std::ranges::count(columns_, heading, &NamedColumn::heading) > 0;
  const Run any;
  for_each_column(any, [&](const char* name, const auto&) { taken = taken || heading == name; });
  return !taken;
}

std::size_t NamedColumns::column_of(const NamedValue& value) {
  const bool is_text = !value.text.empty();
  const auto found = std::ranges::find_if(columns_, [&](const NamedColumn& column) {
    return column.role == value.role && column.is_text == is_text && column.name == value.name;
  });
  if (found != columns_.end()) return found - columns_.begin();

  std::string heading = dataset_name(value.name);
  const std::string qualified = fmt::format("{}_{}", to_string(value.role), heading);
  if (!is_free(heading)) heading = qualified;
  for (int k = 2; !is_free(heading); ++k) heading = fmt::format("{}_{}", qualified, k);
  columns_.push_back({heading, value.role, value.name, is_text});
  return columns_.size() - 1;
}

std::string free_heading(std::string name, const std::vector<NamedColumn>& taken) {
  while (std::ranges::count(taken, name, &NamedColumn::heading) > 0) name += '_';
  return name;
}

}  // namespace dcsweep
