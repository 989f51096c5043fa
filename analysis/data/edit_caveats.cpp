#include "analysis/data/edit_caveats.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "base/settings_text.hpp"
#include "base/shell.hpp"
#include "base/text.hpp"
#include "base/versions.hpp"

namespace dcsweep::analysis {
namespace {

bool is_current(const Dataset& data, const Record& run) {
  return !run.superseded && !data.is_outside(run);
}

/// The current runs of one definition.
struct Use {
  std::size_t runs = 0, of_earlier_text = 0;
  /// Whether the last job asks for any run of an earlier text, so that --rerun can reach it.
  bool can_rerun = false;
  std::set<std::string> versions, digests;
};

std::map<std::string, Use> uses_of_definitions(const Dataset& data) {
  std::vector<std::size_t> counts(data.makeups.size());
  std::vector<bool> planned(data.makeups.size());
  const Record* last = nullptr;
  for (const Record& run : data.records) {
    // A run that stands beside two stopping tests has two records.
    const bool repeats = last != nullptr && last->id == run.id;
    if (is_current(data, run) && !repeats) ++counts[run.makeup];
    if (is_current(data, run) && run.planned) planned[run.makeup] = true;
    last = &run;
  }
  std::map<std::string, Use> uses;
  for (std::size_t k = 0; k < counts.size(); ++k) {
    if (counts[k] == 0) continue;
    const Makeup& makeup = data.makeups[k];
    Details row;
    row.versions = makeup.versions;
    row.texts = makeup.texts;
    const Settings texts = parse_settings_text(row.texts), edited = data.history.edited(row);
    for (const auto& [key, version] : parse_settings_text(row.versions)) {
      if (key == versions::kAutomatic) continue;
      Use& use = uses[key];
      use.runs += counts[k];
      use.of_earlier_text += edited.contains(key) ? counts[k] : 0;
      use.can_rerun |= edited.contains(key) && planned[k];
      const std::string_view number = versions::number_of(version.text);
      use.versions.emplace(number.empty() ? "one that its store does not record" : number);
      if (texts.contains(key)) use.digests.insert(data.history.canonical(key, texts.at(key).text));
    }
  }
  return uses;
}

}  // namespace

std::vector<std::string> definition_caveats(const Dataset& data) {
  std::vector<std::string> notes;
  for (const auto& [key, use] : uses_of_definitions(data)) {
    const std::string name = definition_name(key);
    const std::string advice = fmt::format(
        "If its results differ, raise its version or {}; if not, run the job with --accept {}",
        use.of_earlier_text > 0 && !use.can_rerun ? "leave those runs out with --last-job"
                                                  : "run the job with --rerun text=changed",
        shell_word(versions::name_of(key)));
    if (use.versions.size() > 1) {
      notes.push_back(fmt::format("the runs of {} were made by different versions of it: {}", name,
                                  fmt::join(use.versions, ", ")));
    } else if (use.of_earlier_text > 0) {
      notes.push_back(fmt::format(
          "{}{} has changed but its version has not, and an earlier text of it made {} of its {} "
          "runs. {}",
          std::ranges::any_of(use.digests, is_files_digest) ? "the plug-in with " : "", name,
          use.of_earlier_text, use.runs, advice));
    } else if (use.digests.size() > 1) {
      notes.push_back(fmt::format(
          "the {} runs of {} were made by {} different texts of its plug-in, under one version. {}",
          use.runs, name, use.digests.size(), advice));
    }
  }
  return notes;
}

std::string earlier_jobs_caveat(const Dataset& data) {
  constexpr std::size_t kMostNames = 6;
  std::set<std::uint32_t> sets;
  std::size_t count = 0;
  for (const Record& run : data.records) {
    if (run.planned || !is_current(data, run)) continue;
    sets.insert(run.set);
    ++count;
  }
  if (count == 0) return {};
  std::vector<std::string> names;
  for (const std::uint32_t set : sets) {
    if (names.size() < kMostNames) names.push_back(quote(data.sets[set].label));
  }
  if (sets.size() > kMostNames) names.push_back(fmt::format("{} more", sets.size() - kMostNames));
  return fmt::format(
      "the report includes {} run{} of earlier jobs that the last job does not ask for, in {}; "
      "--last-job leaves such runs out",
      count, count == 1 ? "" : "s", fmt::join(names, ", "));
}

}  // namespace dcsweep::analysis
