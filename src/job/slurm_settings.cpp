#include "job/slurm_settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "base/numbers.hpp"
#include "base/text.hpp"
#include "base/words.hpp"
#include "job/entry.hpp"

namespace dcsweep {
namespace {

/// These can be keys of the table, where a slip is caught. All others go in `options`.
constexpr std::string_view kSbatchKeys =
    "nodes ntasks ntasks_per_node cpus_per_task time time_min mem mem_per_cpu partition account "
    "qos constraint job_name output error mail_type mail_user exclusive exclude nodelist gres hint "
    "reservation comment clusters dependency begin nice tmp licenses export distribution "
    "threads_per_core ntasks_per_core ntasks_per_socket oversubscribe overcommit requeue "
    "no_requeue";

bool is_among(std::string_view word, std::string_view words) {
  return std::ranges::count(split(words, ' '), word) > 0;
}

std::string sbatch_name(std::string key) {
  if (key == "tasks") return "ntasks";
  if (key == "memory") return "mem";
  std::ranges::replace(key, '_', '-');
  return key;
}

std::string sbatch_time(const Entry& entry, std::vector<std::string>& warnings) {
  double seconds = entry.duration();
  if (std::isinf(seconds)) return "UNLIMITED";
  if (to_number(trim(entry.text()))) {
    warnings.push_back(entry.locate(fmt::format(
        R"({0} is taken as minutes, as sbatch does; write "{0}m" or "{0}s")", entry.text())));
    seconds *= 60;
  }
  if (seconds > 1e9) entry.refuse(R"(this is decades; write "none" for no limit)");
  const auto whole = static_cast<std::int64_t>(std::ceil(seconds));
  const std::string days = whole < 86400 ? "" : fmt::format("{}-", whole / 86400);
  return fmt::format("{}{:02}:{:02}:{:02}", days, whole / 3600 % 24, whole / 60 % 60, whole % 60);
}

/// sbatch takes only a whole number with a one-letter unit, which is binary.
std::string sbatch_memory(const Entry& entry) {
  const std::string text = to_upper(trim(entry.text()));
  const std::size_t unit_at = std::min(text.find_first_of("KMGT"), text.size());
  const std::string unit = unit_at < text.size() ? text.substr(unit_at, 1) : "M";
  const std::string rest = text.substr(std::min(unit_at + 1, text.size()));
  const auto amount = to_number(trim(text.substr(0, unit_at)));
  if (!amount || !(*amount >= 0 && *amount < 1e12) || !(rest.empty() || is_among(rest, "B IB"))) {
    entry.refuse(quote(entry.text()) + R"( is not an amount of memory such as "4G" or "500M")");
  }
  if (*amount == std::floor(*amount)) return fmt::format("{:.0f}{}", *amount, unit);
  const double power = static_cast<double>(std::string_view("KMGT").find(unit)) - 1;
  return fmt::format("{:.0f}M", std::ceil(*amount * std::pow(1024, power)));
}

void add_option(const Entry& entry, SlurmSettings& settings, std::vector<std::string>& warnings) {
  std::string name = sbatch_name(entry.key);
  if (name.empty() || name.find_first_not_of("abcdefghijklmnopqrstuvwxyz-") != std::string::npos) {
    entry.refuse("this is not the long name of an sbatch option");
  }
  if (is_among(name, "array wrap")) entry.refuse("a sweep is one MPI job, which dcsweep writes");
  if (name == "signal") entry.refuse("dcsweep sets the signal; set `margin` for its time");
  std::string value = entry.label();
  if (name == "requeue" && value == "false") {
    name = "no-requeue";
    value = "true";
  }
  if (value == "false") return;
  if (value == "true") {
    value.clear();
  } else if (is_among(name, "time time-min")) {
    value = sbatch_time(entry, warnings);
  } else if (is_among(name, "mem mem-per-cpu")) {
    value = sbatch_memory(entry);
  } else if (is_among(name, "ntasks ntasks-per-node cpus-per-task") ||
             (name == "nodes" && value.find('-', 1) == std::string::npos)) {
    value = std::to_string(entry.count(1, 10'000'000));
  }
  if (!settings.options.emplace(name, value).second) entry.refuse("this option is given twice");
}

/// "--name=value", "--name value" or "--name", as the entry `name = "value"`.
Entry as_keyed(const Entry& written) {
  std::string_view text = trim(written.label());
  if (!text.starts_with("--")) {
    written.refuse(quote(text) + R"( is not a long option such as "--gres=gpu:1")");
  }
  text.remove_prefix(2);
  const std::size_t end = text.find_first_of("= ");
  Entry entry = written;
  entry.key = text.substr(0, end);
  entry.value = end == std::string_view::npos ? "true" : trim(text.substr(end + 1));
  return entry;
}

}  // namespace

SlurmSettings read_slurm_settings(const Entry& table, std::vector<std::string>& warnings) {
  std::vector<std::string> keys{"setup", "launcher", "margin", "silence", "max_rounds", "options"};
  for (const std::string_view key : split(kSbatchKeys, ' ')) keys.emplace_back(key);
  keys.insert(keys.end(), {"tasks", "memory"});
  table.allow_keys(keys);

  SlurmSettings settings;
  for (const Entry& entry : table.children) {
    if (entry.kind == Entry::Kind::list && entry.children.empty()) continue;
    if (entry.key == "setup") {
      for (const Entry& line : entry.items()) settings.setup.push_back(line.text());
    } else if (entry.key == "launcher") {
      settings.launcher = entry.label();
    } else if (entry.key == "margin") {
      settings.margin = entry.duration();
      if (*settings.margin > 65535) entry.refuse("Slurm warns at most 18 hours ahead");
    } else if (entry.key == "silence") {
      settings.silence = entry.duration();
      if (settings.silence < 1 || settings.silence > 1e6) entry.refuse("give from 1 s to 10 days");
    } else if (entry.key == "max_rounds") {
      settings.max_rounds = entry.count(1, 1'000'000);
    } else if (entry.key != "options") {
      add_option(entry, settings, warnings);
    } else if (entry.kind == Entry::Kind::table) {
      for (const Entry& option : entry.children) add_option(option, settings, warnings);
    } else {
      for (const Entry& option : entry.items()) add_option(as_keyed(option), settings, warnings);
    }
  }
  return settings;
}

}  // namespace dcsweep
