#include "sweep/filter.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep {
namespace {

const std::vector<std::string>& columns() {
  static const std::vector<std::string> names{"set",  "family",  "instance", "n",
                                              "seed", "variant", "status",   "task_id"};
  return names;
}

std::string value_of(std::string_view column, const Run& run, std::string_view status) {
  if (column == "set") return run.set;
  if (column == "family") return run.family;
  if (column == "instance") return run.instance;
  if (column == "n") return std::to_string(run.n);
  if (column == "seed") return std::to_string(run.seed);
  if (column == "variant") return run.variant;
  if (column == "status") return std::string(status);
  return to_string(run.task_id);
}

}  // namespace

TaskFilter::TaskFilter(std::string_view text) : text_(text) {
  if (to_lower(trim(text)) == "all") return;
  // A variant's parameters, in brackets, have commas and equals signs of their own.
  int depth = 0;
  std::size_t start = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += static_cast<int>(text[at] == '(') - static_cast<int>(text[at] == ')');
    if (text[at] != ',' || depth != 0) continue;
    add(text.substr(start, at - start));
    start = at + 1;
  }
  add(text.substr(start));
}

void TaskFilter::add(std::string_view text) {
  Term term{"", to_lower(trim(text))};
  if (const std::size_t equals = text.find('='); equals < text.find('(')) {
    term = {to_lower(trim(text.substr(0, equals))), to_lower(trim(text.substr(equals + 1)))};
    if (term.column == "size") term.column = "n";
    if (std::ranges::count(columns(), term.column) == 0) {
      throw InputError(fmt::format("--rerun cannot choose by {}; {}", quote(term.column),
                                   suggest(term.column, columns())));
    }
    if (term.column == "seed" && term.pattern.starts_with("0x")) {
      term.pattern = std::to_string(parse_seed(term.pattern));
    }
  }
  if (term.pattern.empty()) {
    throw InputError(fmt::format(
        "--rerun {} has an empty term; write it like 'instance=tai*,variant=DCA-FW', or 'all'",
        quote(text_)));
  }
  terms_.push_back(std::move(term));
}

bool TaskFilter::matches(const Run& run, std::string_view status) const {
  return std::ranges::all_of(terms_, [&](const Term& term) {
    const auto holds = [&](const std::string& column) {
      const std::string value = to_lower(value_of(column, run, status));
      // A pattern such as "b*" is meant for names, and would match one task id in 16.
      if (column == "task_id" && term.column.empty()) return value == term.pattern;
      return value == term.pattern || fnmatch(term.pattern.c_str(), value.c_str(), 0) == 0;
    };
    return term.column.empty() ? std::ranges::any_of(columns(), holds) : holds(term.column);
  });
}

}  // namespace dcsweep
