#include "formats/file_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "dcsweep/run.hpp"
#include "formats/matrices/matrix.hpp"

namespace dcsweep {
namespace {

// Choices stand in the order of their enumerations, after `detect`.
constexpr std::array<FileOptionInfo, 11> kFileOptions{{
    {"format", "dimacs gset edges matrix", "how to read a text file", kGraphReader},
    {"index_base", "0 1 names", "the first vertex's number, or that numbers are names",
     kGraphReader},
    {"duplicates", "sum max first last", "the weight of an edge that is given twice", kGraphReader},
    {"directed", "true false", "whether edges have a direction", kGraphReader},
    {"header", "true false", "whether the first row of a table holds titles",
     kGraphReader | kProgrammeReader},
    {"row_labels", "true false", "whether the first column of a table only labels the rows",
     kGraphReader | kProgrammeReader},
    {"vertices", "", "how many vertices an edge list has, with the isolated ones", kGraphReader},
    {"weight_column", "", "an edge list's column of weights, from 1; 0 for none", kGraphReader},
    {"array", "", "which matrix to take from a file of several", kGraphReader | kProgrammeReader},
    {"symmetrise", "true false", "take (Q + Q') / 2 for a Q that is not symmetric",
     kProgrammeReader},
    {"linear", "true false", "a third matrix holds the cost of putting i at j", kQapReader},
}};

/// From 1, or 0 if the option is left open.
int choice_number(const FileOptionInfo& option, std::string word) {
  if (word.empty() || option.choices.empty()) return 0;
  if (option.choices == "true false") {
    if (word == "1" || word == "yes") word = "true";
    if (word == "0" || word == "no") word = "false";
  }
  const auto choices = split(option.choices, ' ');
  const auto found = std::ranges::find(choices, word);
  if (found != choices.end()) return static_cast<int>(found - choices.begin()) + 1;
  throw InputError(
      fmt::format("{} is not one of {}", quote(word), replace_all(option.choices, " ", ", ")));
}

void set_known_option(FileOptions& options, const FileOptionInfo& option, std::string_view value) {
  const std::string_view name = option.name;
  const int choice = choice_number(option, to_lower(value));
  const auto flag = choice == 0 ? std::nullopt : std::optional(choice == 1);
  const auto count = [value](int least) -> std::optional<int> {
    if (value.empty()) return std::nullopt;
    return static_cast<int>(parse_count(value, least, kMaxSparseSize));
  };
  if (name == "format") options.format = static_cast<FileOptions::Format>(choice);
  if (name == "index_base") options.index_base = static_cast<FileOptions::IndexBase>(choice);
  if (name == "duplicates") options.duplicates = static_cast<FileOptions::Duplicates>(choice);
  if (name == "directed") options.directed = flag;
  if (name == "header") options.header = flag;
  if (name == "row_labels") options.row_labels = flag;
  if (name == "vertices") options.vertices = count(1);
  if (name == "weight_column") options.weight_column = count(0);
  if (name == "array") options.array = value;
  if (name == "symmetrise") options.symmetrise = flag.value_or(false);
  if (name == "linear") options.linear = flag.value_or(false);
}

}  // namespace

std::span<const FileOptionInfo> file_option_table() { return kFileOptions; }

bool set_file_option(FileOptions& options, std::string_view name, std::string_view value) {
  const auto* option = std::ranges::find(kFileOptions, name, &FileOptionInfo::name);
  if (option == kFileOptions.end()) return false;
  try {
    set_known_option(options, *option, value == "auto" ? "" : trim(value));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", name, error.what()));
  }
  return true;
}

std::string option_advice(std::string_view setting) {
  return fmt::format("give --parameter {} (in a job, under `parameters`)", setting);
}

}  // namespace dcsweep
