#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "base/warning.hpp"
#include "base/words.hpp"
#include "cli/solve_arguments.hpp"
#include "families/catalog.hpp"
#include "job/memory.hpp"
#include "job/paths.hpp"

namespace dcsweep::cli {
namespace {

std::string generated_family(const std::string& word) {
  std::vector<std::string> names;
  for (const FamilyInfo& family : family_names()) {
    if (family.takes_sizes) names.push_back(family.name);
  }
  const auto found = std::ranges::find(names, to_lower(word), to_lower);
  if (found != names.end()) return *found;
  throw InputError(
      fmt::format("{} is not a generated family; {}", quote(word), suggest(word, names)));
}

int generate(const Arguments& arguments) {
  InstanceSpec spec;
  spec.family = generated_family(arguments.text("FAMILY"));
  spec.size = *arguments.count("N", 1, INT64_MAX);
  spec.seed = arguments.seed("--seed").value_or(spec.seed);
  spec.parameters = read_parameters(arguments);
  const std::filesystem::path output = arguments.text("--output");
  if (const auto warning = memory_warning(inspect(spec), 1, memory_here())) warn(*warning);
  check_writable(output);
  write_instance(spec, output);
  return kExitDone;
}

}  // namespace

Command generate_command() {
  return {"generate",
          "Write a generated instance, so that other solvers can run on the same data",
          {"dcsweep generate quadratic 100 --seed 3 -o quadratic-100.h5",
           "dcsweep generate qap 30 -o random30.dat",
           "dcsweep generate clique 200 --parameter planted=20 -o planted.clq"},
          {{"FAMILY", "",
            "One that `dcsweep list` shows with sizes; it is written in its usual format", true},
           {"N", "", "The size", true},
           {"--seed", "S", "As in a job's seeds; by default 1"},
           {"--parameter", "KEY=VALUE", "One of the family's parameters", false, true},
           {"-o,--output", "FILE", "The file to write", true}},
          generate};
}

}  // namespace dcsweep::cli
