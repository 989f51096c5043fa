// What a user may say about a file that has more than one reading.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace dcsweep {

/// A field that is not set leaves the choice to the reader, which warns of it or refuses the file.
struct FileOptions {
  enum class Format { detect, dimacs, gset, edges, matrix };
  enum class IndexBase { detect, zero, one, names };
  enum class Duplicates { detect, sum, max, first, last };

  Format format = Format::detect;
  IndexBase index_base = IndexBase::detect;
  Duplicates duplicates = Duplicates::detect;
  std::optional<bool> directed;
  std::optional<bool> header;
  std::optional<bool> row_labels;
  std::optional<int> vertices;
  /// From 1; 0 for no weights.
  std::optional<int> weight_column;
  std::string array;
  bool symmetrise = false;
  bool linear = false;
};

/// Which readers heed an option, as bits.
enum FileReader : unsigned { kGraphReader = 1, kProgrammeReader = 2, kQapReader = 4 };

/// Users give these as parameters of a family, under the names of the fields above.
struct FileOptionInfo {
  std::string_view name;
  /// The words that it takes, with blanks between; empty for a count or a name.
  std::string_view choices;
  std::string_view help;
  unsigned readers = 0;
};

std::span<const FileOptionInfo> file_option_table();

/// Takes the value as text, such as "true", "1" or "sum"; "auto" and "" unset it. False if there is
/// no such option. Throws InputError for a value that it does not take.
bool set_file_option(FileOptions& options, std::string_view name, std::string_view value);

/// For messages: "set the parameter directed=true", with how to do so.
std::string option_advice(std::string_view setting);

}  // namespace dcsweep
