#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "base/warning.hpp"
#include "base/words.hpp"
#include "cli/command.hpp"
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
           "dcsweep generate qap 30 -o random30.dat"},
          {{"FAMILY", "", "quadratic or hard, written as HDF5; or qap, as QAPLIB text", true},
           {"N", "", "The size", true},
           {"--seed", "S", "As in a job's seeds; by default 1"},
           {"-o,--output", "FILE", "The file to write", true}},
          generate};
}

}  // namespace dcsweep::cli
