#include "store/json.hpp"

#include <nlohmann/json.hpp>

#include "store/named_columns.hpp"

namespace dcsweep {

std::string to_json(const Result& result) {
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
  if (!result.answer.permutation.empty()) {
    object["permutation"] = result.answer.permutation;
    object["polished_permutation"] = result.answer.polished_permutation;
  }
  // A file's name need not be UTF-8.
  return object.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace dcsweep
