#include <fmt/format.h>

#include <algorithm>

#include "cli/command.hpp"
#include "families/family.hpp"
#include "families/user/metrics.hpp"
#include "methods/dca/options.hpp"
#include "methods/frank_wolfe/line_search.hpp"

namespace dcsweep::cli {
namespace {

using ListLines = std::vector<std::pair<std::string, std::string>>;

void print_section(std::string_view title, const ListLines& lines) {
  if (lines.empty()) return;
  std::size_t width = 12;
  for (const auto& line : lines) width = std::max(width, line.first.size());
  fmt::print("{}\n", title);
  for (const auto& [name, text] : lines) fmt::print("  {:{}}  {}\n", name, width, text);
}

template <class Kind>
ListLines lines_of(const Registry<Kind>& registry, bool with_parameters) {
  ListLines lines;
  for (const Kind* entry : registry.all()) {
    lines.emplace_back(entry->name, with_parameters ? describe(*entry) : entry->description);
  }
  return lines;
}

ListLines parameter_lines() {
  ListLines lines;
  for (const Parameter& parameter : variant_parameters()) {
    const Value& fallback = parameter.fallback;
    // A default that cannot be given stands for none.
    const bool has_default = fallback.is_text || (fallback.number > parameter.least &&
                                                  fallback.number <= parameter.most);
    lines.emplace_back(parameter.name, parameter.description +
                                           (has_default ? "; default " + to_string(fallback) : ""));
  }
  return lines;
}

int list(const Arguments& /*arguments*/) {
  print_section("Families", lines_of(families(), true));
  print_section("\nRegions", lines_of(region_kinds(), true));
  print_section("\nMetrics", lines_of(metric_kinds(), false));
  fmt::print(
      "\nA variant is a method, or DCA-<subsolver> followed by options, in any letter case and "
      "order.\n"
      "The study's six are DCA-FW, DCA-FW-ES, DCA-BPCG, DCA-BPCG-ES, DCA-BPCG-WS and "
      "DCA-BPCG-WS-ES.\n"
      "The variant auto picks one by the instance's family, size and structure.\n");
  print_section("\nMethods", lines_of(methods(), false));
  print_section("\nSubsolvers", lines_of(subsolvers(), false));
  print_section("\nOptions", lines_of(dca_options(), false));
  print_section("\nParameters, as in DCA-FW-ES(theta=0.5) or a job's [[variants]]",
                parameter_lines());
  ListLines searches;
  for (const Definition& search : line_searches())
    searches.emplace_back(search.name, search.description);
  print_section("\nLine searches", searches);
  return kExitDone;
}

}  // namespace

Command list_command() {
  return {"list", "Show the families, regions and parts of variants", {"dcsweep list"}, {}, list};
}

}  // namespace dcsweep::cli
