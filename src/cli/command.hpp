// How a command describes itself and reads its arguments.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep::cli {

constexpr int kExitDone = 0;
constexpr int kExitFailed = 1;
constexpr int kExitBadInput = 2;
constexpr int kExitResumable = 75;

struct Option {
  /// "JOB" is positional; "--store" and "-o,--output" are not. Arguments knows it by its last name.
  std::string names;
  /// What the help calls its value, such as "FILE". Empty for a switch, and for a positional.
  std::string value;
  std::string help;
  bool required = false;
  /// A positional then takes all that remain, and an option may be given again.
  bool repeats = false;
};

/// Each getter gives nothing for an absent option, and throws InputError that names a bad one.
class Arguments {
 public:
  using Values = std::map<std::string, std::vector<std::string>, std::less<>>;

  /// `values` has an entry for every option of the command; `words` is the whole command line.
  Arguments(Values values, std::vector<std::string> words);

  [[nodiscard]] bool has(std::string_view name) const { return !all(name).empty(); }
  [[nodiscard]] const std::vector<std::string>& all(std::string_view name) const;
  /// Empty if absent.
  [[nodiscard]] std::string text(std::string_view name) const;
  [[nodiscard]] std::optional<std::int64_t> count(std::string_view name, std::int64_t least,
                                                  std::int64_t most) const;
  /// Finite, and at least zero.
  [[nodiscard]] std::optional<double> number(std::string_view name) const;
  [[nodiscard]] std::optional<double> duration(std::string_view name) const;
  [[nodiscard]] std::optional<std::uint64_t> seed(std::string_view name) const;

  /// argv, with the program first.
  [[nodiscard]] const std::vector<std::string>& words() const { return words_; }

 private:
  Values values_;
  std::vector<std::string> words_;
};

struct Command {
  std::string name;
  std::string summary;
  /// Command lines for the end of --help.
  std::vector<std::string> examples;
  std::vector<Option> options;
  /// Returns the exit status. InputError becomes status 2 and any other exception status 1.
  std::function<int(const Arguments&)> run;
};

Command report_command();
Command run_command();
Command status_command();
Command submit_command();
Command solve_command();
Command generate_command();
Command merge_command();
Command verify_command();
Command list_command();

/// In the order of --help.
std::vector<Command> commands();

}  // namespace dcsweep::cli
