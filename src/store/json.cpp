#include "store/json.hpp"

#include <nlohmann/json.hpp>

#include "store/named_columns.hpp"

namespace dcsweep {

std::string to_json(const Result& result, bool is_listed, std::optional<double> search_seconds) {
  nlohmann::ordered_json object;
  for_each_column(result.run, [&]<class Field>(const char* name, const Field& field) {
    if constexpr (std::is_same_v<Field, TaskId> || std::is_same_v<Field, Status>) {
      object[name] = to_string(field);
    } else {
      object[name] = field;
    }
  });
  NamedColumns columns;
  for (const NamedValue& value : result.run.named) {
    const std::size_t column = columns.column_of(value);
    nlohmann::ordered_json& entry = object[columns.all()[column].heading] = value.number;
    if (!value.text.empty()) entry = value.text;
  }
  for_each_column(result.run.details, [&](const char* name, const auto& field) {
    object[free_heading(name, columns.all())] = field;
  });
  if (!result.answer.permutation.empty()) {
    object["permutation"] = result.answer.permutation;
    object["polished_permutation"] = result.answer.polished_permutation;
  }
  const Answer& answer = result.answer;
  if (is_listed) {
    object["solution"] = answer.polished();
  } else {
    object["solution"] = answer.polished_point.empty() ? answer.point : answer.polished_point;
  }
  if (search_seconds) {
    object["starts"] = result.run.starts_made;
    object["search_seconds"] = *search_seconds;
  }
  // A file's name need not be UTF-8.
  return object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace dcsweep
