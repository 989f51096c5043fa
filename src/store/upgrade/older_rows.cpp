#include "store/upgrade/older_rows.hpp"

#include <algorithm>
#include <cstdint>

#include "base/flags.hpp"
#include "base/settings_text.hpp"
#include "base/text.hpp"
#include "base/versions.hpp"
#include "job/job.hpp"
#include "store/bytes.hpp"
#include "store/history.hpp"
#include "store/upgrade/older_content.hpp"
#include "store/variant_details.hpp"

namespace dcsweep {
namespace {

/// How those releases began the message of a run that flag::kDoubtful is for.
constexpr std::string_view kDoubtfulMessage = "the point may be far from stationary";
/// The highest Traits::automatic_version that they had.
constexpr int kLastAutomaticVersion = 1;

bool has_id(const Run& run, const Hash& without_seeds) {
  const TaskId first = with_seeds(without_seeds, run.seed, run.start_seed);
  if (first == run.task_id) return true;
  RunSettings search;
  search.starts = run.starts;
  search.budget = run.budget;
  return search_id(first, search) == run.task_id;
}

/// For a variant that this program does not know, or knows in another version.
void record_users_variant(const Run& run, Details& details, Settings& used) {
  const std::size_t open = std::min(run.signature.find('('), run.signature.size());
  const std::vector<std::string_view> words =
      split(std::string_view(run.signature).substr(0, open), '-');
  // Subsolvers were the only parts that users could add, and they had no version.
  const bool is_dca = words.front() == "DCA" || words.front() == "auto";
  if (!is_dca) used[versions::key("method", words.front())] = versions::kUnknown;
  details.own_stop_on = is_dca ? "dc_gap" : "stationarity";
  Settings given;
  const std::string list = run.signature.substr(std::min(open + 1, run.signature.size()));
  for (const std::string_view item :
       split(std::string_view(list).substr(0, list.rfind(')')), ',')) {
    const std::vector<std::string_view> sides = split(item, '=');
    if (sides.size() == 2) given[std::string(sides[0])] = std::string(sides[1]);
  }
  details.variant_settings = settings_text(given);
}

/// Those releases kept whole files, so each of a user's definitions gets the hash of all of them.
void set_versions(Details& details, const std::string& all, const JobText& job) {
  details.versions = all;
  Settings texts;
  for (const auto& [key, version] : parse_settings_text(all)) {
    if (versions::is_users(version.text) && !job.sources.empty()) texts[key] = files_digest(job);
  }
  details.texts = settings_text(texts);
}

}  // namespace

std::vector<OlderRows::Guess> OlderRows::guesses_for(const Run& run, const JobText& job) {
  const OlderContent content = read_older_content(run);
  const std::string of_instance = settings_text(content.versions);
  Details common;
  common.instance_settings = settings_text(content.settings);
  common.seeded = content.seeded ? 1 : 0;
  if (run.family == "qap" && content.seeded) common.bound = 0;

  std::vector<Guess> guesses;
  try {
    RunSettings settings{parse_variant(run.signature), run.limits, run.start};
    settings.stop_on = parse_stop_test(run.stop_on);
    InstanceInfo info;
    info.content = run.content;
    int& automatic = info.traits.automatic_version;
    for (; automatic <= (is_automatic(settings.variant) ? kLastAutomaticVersion : 0); ++automatic) {
      Details details = common;
      record_variant(settings.variant, details);
      set_versions(details, join_labels(of_instance, versions_of(settings.variant, automatic)),
                   job);
      guesses.push_back({hash_without_seeds(info, settings), std::move(details)});
    }
  } catch (const InputError&) {
    guesses.clear();
  }
  Settings used;
  record_users_variant(run, common, used);
  set_versions(common, join_labels(of_instance, settings_text(used)), job);
  guesses.push_back({std::nullopt, std::move(common)});
  return guesses;
}

void OlderRows::add_details(Run& run, const JobText& job) {
  constexpr std::size_t kMostKept = 10'000;
  key_.clear();
  Encoder put(key_);
  for (const std::string* text :
       {&run.content, &run.signature, &run.start, &run.stop_on, &run.region}) {
    put(*text);
  }
  put(run.limits);
  put(reinterpret_cast<std::uintptr_t>(&job));
  if (guesses_.size() >= kMostKept) guesses_.clear();
  const auto [entry, added] = guesses_.try_emplace(key_);
  if (added) entry->second = guesses_for(run, job);
  run.details = std::ranges::find_if(entry->second, [&](const Guess& guess) {
                  return !guess.hash || has_id(run, *guess.hash);
                })->details;
  if (run.status == Status::converged && run.message.starts_with(kDoubtfulMessage)) {
    add_flag(run.details.flags, flag::kDoubtful);
  }
}

}  // namespace dcsweep
