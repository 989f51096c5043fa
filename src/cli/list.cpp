#include <fmt/core.h>

#include <algorithm>

#include "cli/command.hpp"
#include "families/catalog.hpp"

namespace dcsweep::cli {
namespace {

template <class Named>
void print_section(std::string_view title, const std::vector<Named>& entries) {
  std::size_t width = 12;
  for (const Named& entry : entries) width = std::max(width, entry.name.size());
  fmt::print("{}\n", title);
  for (const Named& entry : entries)
    fmt::print("  {:{}}  {}\n", entry.name, width, entry.description);
}

int list(const Arguments& /*arguments*/) {
  print_section("Families", family_names());
  print_section("\nRegions", region_names());
  fmt::print(
      "\nA variant is DCA-<subsolver> followed by options, in any letter case and order.\n"
      "The study's six are DCA-FW, DCA-FW-ES, DCA-BPCG, DCA-BPCG-ES, DCA-BPCG-WS and "
      "DCA-BPCG-WS-ES.\n"
      "The variant auto picks one by the instance's family, size and structure.\n");
  print_section("\nSubsolvers", subsolver_names());
  print_section("\nOptions", option_names());
  print_section("\nParameters, as in DCA-FW-ES(theta=0.5) or a job's [[variants]]",
                variant_parameters());
  print_section("\nLine searches", line_search_names());
  return kExitDone;
}

}  // namespace

Command list_command() {
  return {"list", "Show the families, regions and parts of variants", {"dcsweep list"}, {}, list};
}

}  // namespace dcsweep::cli
