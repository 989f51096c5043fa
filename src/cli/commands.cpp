// The table of commands. Each is defined in the file of its name.
#include "cli/command.hpp"

namespace dcsweep::cli {

std::vector<Command> commands() {
  std::vector<Command> table;
  table.push_back(run_command());
  table.push_back(submit_command());
  table.push_back(status_command());
  table.push_back(report_command());
  table.push_back(solve_command());
  table.push_back(generate_command());
  table.push_back(merge_command());
  table.push_back(verify_command());
  table.push_back(list_command());
  return table;
}

}  // namespace dcsweep::cli
