#include "cli/batch_script.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

#include "base/numbers.hpp"
#include "base/shell.hpp"
#include "base/text.hpp"
#include "cli/sbatch_environment.hpp"

namespace dcsweep::cli {
namespace {

/// The part of slurm/sweep.sbatch that is the same for every job.
constexpr std::string_view kRounds =
#include "batch_rounds.inc"
    ;

using Options = std::map<std::string, std::string>;

/// sbatch reads #SBATCH lines itself: it knows quotes and backslashes, and expands nothing.
std::string directive(const std::string& name, const std::string& value) {
  if (value.empty()) return fmt::format("#SBATCH --{}\n", name);
  if (shell_word(value) == value) return fmt::format("#SBATCH --{}={}\n", name, value);
  if (has_control_character(value)) {
    throw InputError(fmt::format("sbatch cannot take {} for --{}", quote(value), name));
  }
  return fmt::format("#SBATCH --{}=\"{}\"\n", name,
                     replace_all(replace_all(value, "\\", "\\\\"), "\"", "\\\""));
}

std::string default_log(const Job& job) { return job.store.string() + ".log"; }

/// In a log's name Slurm expands %j and its kin, unless the name holds a backslash.
std::string literal_log_pattern(const std::string& name) {
  return name.find('\\') == std::string::npos ? replace_all(name, "%", "%%")
                                              : replace_all(name, "\\", "\\\\");
}

/// The value that sbatch will use: that of its command line, or else the table's.
std::optional<std::string> chosen(const Options& options, const std::vector<std::string>& arguments,
                                  const std::string& name, const std::string& letter) {
  std::optional<std::string> value;
  if (options.contains(name)) value = options.at(name);
  const std::string flag = fmt::format("--{}", name);
  for (std::size_t i = 0; i < arguments.size(); ++i) {
    const std::string& word = arguments[i];
    if (word == flag || word == letter) {
      if (++i < arguments.size()) value = arguments[i];
    } else if (word.starts_with(flag + "=")) {
      value = word.substr(flag.size() + 1);
    } else if (word.starts_with(letter)) {
      value = word.substr(letter.size());
    }
  }
  return value;
}

double time_limit(const Job& job, const std::vector<std::string>& arguments) {
  auto time = chosen(job.slurm.options, arguments, "time", "-t");
  if (!time) time = sbatch_option_in_environment("time");
  if (!time) return INFINITY;
  const auto minutes = to_number(*time);
  if (minutes) return *minutes > 0 ? *minutes * 60 : INFINITY;
  // Slurm rounds a limit up to whole minutes.
  return 60 * std::ceil(parse_duration(*time) / 60);
}

double margin_seconds(const Job& job, const std::vector<std::string>& arguments) {
  const double limit = time_limit(job, arguments);
  const double margin = job.slurm.margin.value_or(std::clamp(limit / 20, 10.0, 120.0));
  if (margin < limit) return std::ceil(margin);
  throw InputError(fmt::format("{}: the margin of {} leaves nothing of the time limit of {}",
                               job.file.string(), format_duration(margin), format_duration(limit)));
}

Options script_options(const Job& job, double margin) {
  Options options = job.slurm.options;
  options.emplace("job-name", job.file.stem());
  options.emplace("output", literal_log_pattern(default_log(job)));
  options.emplace("open-mode", "append");
  if (!options.contains("no-requeue")) options.emplace("requeue", "");
  options.emplace("signal", fmt::format("B:USR1@{}", margin));
  return options;
}

/// sbatch's command line wins over a script's line of the same option, but --mem-per-cpu there and
/// --mem in the script are an error.
Options without_overruled(Options options, const std::vector<std::string>& arguments) {
  for (const std::string_view word : arguments) {
    if (!word.starts_with("--")) continue;
    const std::string_view name = split(word.substr(2), '=').front();
    for (const std::string_view other : option_and_alternatives(name)) {
      if (other != name) options.erase(std::string(other));
    }
  }
  return options;
}

std::string directives(const Options& options) {
  std::string lines;
  for (const auto& [name, value] : options) lines += directive(name, value);
  return lines;
}

/// Waiting or holding is meant for the first job only.
std::string successor_options(const std::vector<std::string>& arguments) {
  std::vector<std::string> words;
  for (const std::string& word : arguments) {
    if (word != "--wait" && word != "-W" && word != "--hold" && word != "-H") {
      words.push_back(shell_word(word));
    }
  }
  return fmt::to_string(fmt::join(words, " "));
}

std::string set_up_lines(const Job& job, const Options& options) {
  std::string lines;
  for (const std::string& line : job.slurm.setup) lines += line + '\n';
  for (const auto& [name, value] : job.variables) {
    lines += fmt::format("export {}={}\n", name, shell_word(value));
  }
  // For a successor: the user's profile may have set them again.
  return lines + fmt::format("unset {}\n", fmt::join(variables_against(options), " "));
}

/// A word that ends a here-document, and that the text does not hold.
std::string end_word(std::string_view text) {
  std::string word = "END_OF_JOB";
  while (text.find(word) != std::string_view::npos) word += '_';
  return word;
}

}  // namespace

std::string batch_script(const Job& job, const std::filesystem::path& program,
                         const std::vector<std::string>& sbatch_arguments) {
  const double margin = margin_seconds(job, sbatch_arguments);
  const Options options = script_options(job, margin);
  using fmt::arg;
  return fmt::format(
      R"(#!/bin/bash
# Written by `dcsweep submit`. Runs the job below until it is finished.
{directives}
dcsweep={program}
store={store}
directory={directory}
launcher=({launcher})
margin={margin}
silence={silence}
max_rounds={max_rounds}
sbatch_options=({options})

set_up() {{
{set_up}}}

# The job file as it was when submitted. The copy stays until the sweep is finished.
find_job() {{
  copy=$store.{tag}.toml
  job=("$copy" --directory "$directory" --store "$store")
  trap '(($?)) || rm -f -- "$copy"' EXIT
  cat >"$copy" <<'{end}'
{text}{newline}{end}
}}

{rounds})",
      arg("directives", directives(without_overruled(options, sbatch_arguments))),
      arg("program", shell_word(program.string())), arg("store", shell_word(job.store.string())),
      arg("directory", shell_word(job.directory.string())), arg("launcher", job.slurm.launcher),
      arg("margin", margin), arg("silence", std::ceil(job.slurm.silence)),
      arg("max_rounds", job.slurm.max_rounds), arg("options", successor_options(sbatch_arguments)),
      arg("set_up", set_up_lines(job, options)),
      arg("tag", to_string(hash_bytes(job.text)).substr(0, 8)), arg("end", end_word(job.text)),
      arg("text", job.text), arg("newline", job.text.ends_with('\n') ? "" : "\n"),
      arg("rounds", kRounds));
}

std::vector<std::string> variables_kept_from_sbatch(const Job& job) {
  std::vector<std::string> names = variables_against(script_options(job, 0));
  for (std::string& name : variables_of_enclosing_job()) names.push_back(std::move(name));
  return names;
}

std::string clusters_asked(const Job& job, const std::vector<std::string>& sbatch_arguments) {
  return chosen(job.slurm.options, sbatch_arguments, "clusters", "-M").value_or("");
}

std::string log_name(const Job& job, const std::vector<std::string>& sbatch_arguments,
                     std::string_view id) {
  const auto pattern = chosen(job.slurm.options, sbatch_arguments, "output", "-o");
  if (!pattern) return default_log(job);
  const auto name = chosen(job.slurm.options, sbatch_arguments, "job-name", "-J");
  return replace_all(replace_all(*pattern, "%j", id), "%x", name.value_or(job.file.stem()));
}

}  // namespace dcsweep::cli
