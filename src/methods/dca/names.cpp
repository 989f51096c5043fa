// The words of a DCA variant's name.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "dcsweep/extend.hpp"
#include "methods/dca/options.hpp"
#include "methods/frank_wolfe/stepper.hpp"

namespace dcsweep {
namespace {

/// Corrects one word of a name, so that the suggestion is a whole name that can be pasted.
[[noreturn]] void refuse_word(std::span<const std::string_view> words, std::size_t position) {
  std::string hint =
      suggest(words[position], position > 1 ? dca_options().names() : subsolvers().names());
  if (const std::size_t open = hint.find('\''); open != std::string::npos) {
    const std::string right = hint.substr(open + 1, hint.rfind('\'') - open - 1);
    std::vector<std::string_view> whole(words.begin(), words.end());
    whole[position] = right;
    hint = fmt::format("did you mean '{}'?", fmt::join(whole, "-"));
  }
  throw InputError(fmt::format("{} is no {}; {}", quote(words[position]),
                               position > 1 ? "option" : "subsolver", hint));
}

}  // namespace

std::vector<const Part*> read_dca_parts(std::span<const std::string_view> words) {
  std::vector<const Part*> parts;
  std::vector<std::string_view> options;
  for (std::size_t k = 1; k < words.size(); ++k) {
    // Subsolvers first: a user's may bear the name of an option that came later.
    if (const Subsolver* subsolver = subsolvers().find(words[k])) {
      parts.push_back(subsolver);
    } else if (dca_options().find(words[k]) == nullptr) {
      refuse_word(words, k);
    } else if (std::ranges::count(options, words[k]) > 0) {
      throw InputError(fmt::format("{} is given twice", words[k]));
    } else {
      options.push_back(words[k]);
    }
  }
  if (parts.empty())
    throw InputError("it names no subsolver; " + suggest("", subsolvers().names()));
  if (parts.size() > 1) {
    throw InputError(
        fmt::format("{} and {} are both subsolvers; choose one", parts[0]->name, parts[1]->name));
  }
  const DcaOption* on_line = nullptr;
  for (const DcaOption* option : dca_options().all()) {
    if (std::ranges::count(options, option->name) == 0) continue;
    parts.push_back(option);
    if (option->origin == ActiveSet::Origin::none) continue;
    if (const DcaOption* other = std::exchange(on_line, option)) {
      throw InputError(
          fmt::format("{} and {} search the same line; choose one", other->name, option->name));
    }
  }
  return parts;
}

std::vector<const Part*> all_dca_parts() {
  std::vector<const Part*> parts(dca_options().all().begin(), dca_options().all().end());
  parts.insert(parts.end(), subsolvers().all().begin(), subsolvers().all().end());
  return parts;
}

void register_subsolver(SubsolverDefinition subsolver) {
  const std::string name = checked_word_of_name(subsolver.name, "subsolver");
  if (const DcaOption* option = dca_options().find(name);
      option != nullptr && option->version == 0) {
    throw InputError("the name " + name + " is taken by another part of a variant");
  }
  if (!subsolver.step) throw InputError("the subsolver " + name + " needs a step");
  subsolvers().add_users({{{name, std::move(subsolver.description), 0}},
                          Subsolver::Atoms::always,
                          std::move(subsolver.step)});
}

}  // namespace dcsweep
