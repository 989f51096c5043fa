#include "families/common/file_parameters.hpp"

#include <fmt/format.h>

#include "base/definition.hpp"
#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

constexpr const char* kLeftToReader = "auto";

}  // namespace

std::vector<Parameter> with_file_parameters(std::vector<Parameter> own, unsigned readers) {
  for (const FileOptionInfo& option : file_option_table()) {
    if ((option.readers & readers) == 0) continue;
    std::string help(option.help);
    if (!option.choices.empty()) help += ": " + replace_all(option.choices, " ", ", ");
    own.push_back({std::string(option.name), kLeftToReader, std::move(help)});
  }
  return own;
}

FileOptions file_options_of(const InstanceSpec& spec) {
  FileOptions options;
  for (const auto& [name, value] : spec.parameters) {
    set_file_option(options, name, to_string(value));
  }
  return options;
}

void check_parameters_apply(const InstanceSpec& spec, const std::vector<Parameter>& of_generator) {
  const bool is_generated = spec.file.empty();
  for (const Parameter& idle : is_generated ? with_file_parameters({}, ~0U) : of_generator) {
    const auto given = spec.parameters.find(idle.name);
    if (given == spec.parameters.end() || given->second == idle.fallback) continue;
    throw InputError(fmt::format("the parameter {} of {} is only for {}", idle.name, spec.family,
                                 is_generated ? "files" : "generated instances"));
  }
}

}  // namespace dcsweep
