#include "cli/solve_arguments.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "families/family.hpp"
#include "job/limit_keys.hpp"
#include "job/paths.hpp"

namespace dcsweep::cli {
namespace {

std::string flag_of(const LimitKey& limit) { return "--" + replace_all(limit.name, "_", "-"); }

/// Runs `action`, and puts the flag before an InputError that it throws.
auto under_flag(std::string_view flag, const auto& action) {
  try {
    return action();
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", flag, error.what()));
  }
}

void add_setting(std::string_view text, Settings& settings) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos) throw InputError(quote(text) + " is not KEY=VALUE");
  settings[std::string(trim(text.substr(0, equals)))] = std::string(trim(text.substr(equals + 1)));
}

/// "box", "box(lower=-1,upper=2)", or "k=5" for the family's own.
void read_region(std::string_view text, InstanceSpec& spec) {
  text = trim(text);
  const std::size_t bracket = text.find('(');
  if (bracket != std::string_view::npos || text.find('=') == std::string_view::npos) {
    spec.region = RegionChoice(std::string(trim(text.substr(0, bracket))), {}).name();
    if (bracket == std::string_view::npos) return;
    if (!text.ends_with(')')) throw InputError(quote(text) + " does not end with ')'");
    text = text.substr(bracket + 1, text.size() - bracket - 2);
  }
  for (const std::string_view setting : split(text, ','))
    add_setting(setting, spec.region_parameters);
  for (auto& entry : spec.region_parameters) entry.second = parse_value(entry.second.text);
}

}  // namespace

std::vector<Option> instance_options() {
  return {{"FILE", "", "The instance", true},
          {"SECOND", "", "Another file, for a family that takes pairs"},
          {"--family", "F", "By default told from the file; see `dcsweep list`"},
          {"--parameter", "KEY=VALUE", "One of the family's parameters", false, true},
          {"--region", "R", "Another region, such as l1-ball or 'box(lower=-1,upper=2)'"}};
}

Settings read_parameters(const Arguments& arguments) {
  Settings parameters;
  for (const std::string& text : arguments.all("--parameter")) {
    under_flag("--parameter", [&] { add_setting(text, parameters); });
  }
  return parameters;
}

InstanceSpec read_instance_spec(const Arguments& arguments) {
  InstanceSpec spec;
  spec.file = arguments.text("FILE");
  spec.second_file = arguments.text("SECOND");
  if (spec.file.empty()) throw InputError("FILE is empty; name an instance file");
  check_rereadable(spec.file);
  if (!spec.second_file.empty()) check_rereadable(spec.second_file);
  const std::string family =
      arguments.has("--family") ? arguments.text("--family") : family_of_files(spec).name;
  spec.family = families().get(family).name;
  spec.parameters = read_parameters(arguments);
  if (arguments.has("--region")) {
    under_flag("--region", [&] { read_region(arguments.text("--region"), spec); });
  }
  return spec;
}

std::vector<Option> settings_options() {
  std::vector<Option> options{
      {"--variant", "V", "See `dcsweep list`; by default auto, which suits the instance"},
      {"--seed", "S", "Decides a random start; by default 1"},
      {"--start-seed", "S", "Decides it in place of --seed, as a job's start_seeds do"},
      {"--start", "S", "random; or by the family, x0, vertex, identity or barycenter"},
      {"--threads", "N", "By default 1; the answer does not depend on it"}};
  for (const LimitKey& limit : limit_keys())
    options.push_back({flag_of(limit), limit.placeholder, limit.help});
  return options;
}

RunSettings read_run_settings(const Arguments& arguments) {
  RunSettings settings;
  settings.variant =
      parse_variant(arguments.has("--variant") ? arguments.text("--variant") : "auto");
  settings.seed = arguments.seed("--seed").value_or(settings.seed);
  settings.start_seed = arguments.seed("--start-seed");
  settings.threads = static_cast<int>(arguments.count("--threads", 1, 4096).value_or(1));
  for (const LimitKey& limit : limit_keys()) {
    const std::string flag = flag_of(limit);
    if (!arguments.has(flag)) continue;
    limit.apply(under_flag(flag, [&] { return limit.parse(arguments.text(flag)); }), settings);
  }
  if (arguments.has("--budget") && settings.starts == 0 && std::isinf(settings.budget)) {
    throw InputError(
        "--budget: with no limit, the search would never end; give a time or --starts");
  }
  return settings;
}

}  // namespace dcsweep::cli
