#include "model/remark.hpp"

#include "base/flags.hpp"

namespace dcsweep {

void Remark::add_to(std::string& run_message, std::string& run_flags) const {
  if (message.empty() || (!flag.empty() && has_flag(run_flags, flag))) return;
  // Causes come to light after their effects, and are what a reader needs first.
  run_message = run_message.empty() ? message : message + "; " + run_message;
  if (!flag.empty()) add_flag(run_flags, flag);
}

}  // namespace dcsweep
