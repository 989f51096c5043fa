#include "analysis/data/older_versions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <set>
#include <tuple>
#include <utility>

#include "analysis/data/edits.hpp"
#include "base/settings_text.hpp"
#include "base/text.hpp"
#include "base/versions.hpp"

namespace dcsweep::analysis {
namespace {

/// Moves runs into one superseded set for each set and cause.
class Mover {
 public:
  explicit Mover(Dataset& data) : data_(data) {}

  /// Runs of different `kinds` get different sets, also where `what` is the same.
  void move(Record& run, const std::string& what, const std::string& kind = {}) {
    const auto [entry, added] = homes_.try_emplace({run.set, what, kind}, data_.sets.size());
    if (added) {
      const std::string name = data_.sets[run.set].name;
      std::string label = fmt::format("{} [{}]", name, what);
      for (int k = 2; std::ranges::count(data_.sets, label, &Named::label) > 0; ++k) {
        label = fmt::format("{} [{} {}]", name, what, k);
      }
      data_.warnings.push_back(fmt::format(
          "set {} has runs of {}, which an edit has replaced; they are kept apart as '{}'",
          quote(name), what, label));
      data_.sets.push_back({name, label, true});
    }
    run.set = entry->second;
    run.superseded = true;
  }

 private:
  Dataset& data_;
  std::map<std::tuple<std::uint32_t, std::string, std::string>, std::uint32_t> homes_;
};

std::string version_name(const std::string& key, const std::string& version) {
  return fmt::format("{} version {}", versions::name_of(key), versions::number_of(version));
}

/// What a variant's signature leaves open of its algorithm.
struct Edition {
  /// Two runs of a variant are of one algorithm if this is the same.
  std::string key;
  /// For people, as in "MINE version 1".
  std::string name;
  /// A store of format 1 or 2 may not tell the version of a user's method.
  bool known = true;
  bool outdated = false;
};

Edition edition_of(const Dataset& data, const Makeup& makeup) {
  Edition edition;
  Settings texts = parse_settings_text(makeup.texts);
  for (const auto& [key, value] : parse_settings_text(makeup.versions)) {
    if (!versions::is_of_variant(key) || key == versions::kAutomatic) continue;
    const std::string& version = value.text;
    const bool outdated = data.history.is_outdated(key, version);
    edition.outdated |= outdated;
    edition.key += fmt::format("{}={} ", key, version);
    if (version == versions::kUnknown) {
      edition.known = false;
      edition.key += data.history.canonical(key, texts[key].text);
      edition.name = fmt::format("an older {}", versions::name_of(key));
    } else if (outdated) {
      edition.name = version_name(key, version);
    }
    // A built-in default changes only with a version.
    if (versions::is_users(version)) edition.key += makeup.variant_defaults;
  }
  if (edition.name.empty()) {
    edition.name = fmt::format("{} with other defaults", data.variants[makeup.variant].name);
  }
  return edition;
}

/// For each makeup, whether its edition stays in its variant's name.
std::vector<bool> current_makeups(const Dataset& data, const std::vector<Edition>& editions) {
  std::vector<Recency> recency(editions.size());
  for (const Record& run : data.records) {
    recency[run.makeup] = std::max(recency[run.makeup], recency_of(data, run));
  }
  const auto rank = [&](std::size_t k) {
    return std::tuple(recency[k].planned, editions[k].known, !editions[k].outdated, recency[k]);
  };
  std::map<std::uint32_t, std::size_t> best;
  for (std::size_t k = 0; k < editions.size(); ++k) {
    std::size_t& leader = best.try_emplace(data.makeups[k].variant, k).first->second;
    if (rank(leader) < rank(k)) leader = k;
  }
  std::set<std::pair<std::uint32_t, std::string>> current;
  for (std::size_t k = 0; k < editions.size(); ++k) {
    const std::uint32_t variant = data.makeups[k].variant;
    // What a last job asks for is current, unless it is known not to be.
    const bool stays = k == best[variant] ? recency[k].planned || !editions[k].outdated
                                          : recency[k].planned && !editions[k].known;
    if (stays) current.emplace(variant, editions[k].key);
  }
  std::vector<bool> stays(editions.size());
  for (std::size_t k = 0; k < editions.size(); ++k) {
    stays[k] = current.contains({data.makeups[k].variant, editions[k].key});
  }
  return stays;
}

/// Where versions are unknown, two rows of one store for one problem show that there were two.
void move_older_twins(Dataset& data, const std::vector<Edition>& editions, Mover& mover) {
  std::set<std::uint32_t> unsure;
  for (std::size_t k = 0; k < editions.size(); ++k) {
    if (!editions[k].known) unsure.insert(data.makeups[k].variant);
  }
  std::map<std::array<std::uint32_t, 5>, Record*> latest;
  for (Record& run : data.records) {
    if (run.superseded || !unsure.contains(run.variant)) continue;
    const auto [entry, added] =
        latest.try_emplace({run.store, run.set, run.problem, run.conditions, run.variant}, &run);
    if (added) continue;
    Record* older = &run;
    if (recency_of(data, *entry->second) < recency_of(data, run)) std::swap(older, entry->second);
    mover.move(*older, "an older " + data.variants[run.variant].name);
  }
}

void rename_former_defaults(Dataset& data, Mover& mover) {
  std::vector<std::string> numbers;
  numbers.reserve(data.makeups.size());
  for (const Makeup& makeup : data.makeups) {
    numbers.emplace_back(
        versions::number_of(parse_settings_text(makeup.versions)[versions::kAutomatic].text));
  }
  if (std::ranges::all_of(numbers, &std::string::empty)) return;
  const auto version = [&](const Record& run) { return std::atoi(numbers[run.makeup].c_str()); };
  const auto is_auto = [&](const Record& run) {
    return data.variants[run.variant].signature == "auto";
  };
  // What `auto` stands for depends on the family and the size.
  std::map<std::pair<std::string_view, std::int64_t>, int> newest;
  const auto newest_for = [&](const Record& run) -> int& {
    return newest[{data.problems[run.problem].family, data.problems[run.problem].n}];
  };
  for (const Record& run : data.records) {
    if (is_auto(run)) newest_for(run) = std::max(newest_for(run), version(run));
  }
  std::size_t renamed = 0;
  for (Record& run : data.records) {
    if (!is_auto(run) || version(run) == newest_for(run)) continue;
    const std::string& algorithm = data.algorithms[run.algorithm];
    // A task that died before its run names no algorithm.
    if (algorithm == "auto") {
      mover.move(run, "an older auto");
      continue;
    }
    run.variant =
        std::ranges::find(data.variants, algorithm, &Named::signature) - data.variants.begin();
    if (run.variant == data.variants.size()) {
      data.variants.push_back({.name = algorithm, .label = {}, .signature = algorithm});
    }
    run.superseded = true;
    ++renamed;
  }
  if (renamed == 0) return;
  data.warnings.push_back(fmt::format(
      "an earlier release took another algorithm for auto; its runs ({}) appear under that name",
      renamed));
}

}  // namespace

void set_older_variants_apart(Dataset& data) {
  std::vector<Edition> editions;
  editions.reserve(data.makeups.size());
  for (const Makeup& makeup : data.makeups) editions.push_back(edition_of(data, makeup));
  const std::vector<bool> stays = current_makeups(data, editions);
  Mover mover(data);
  for (Record& run : data.records) {
    if (!stays[run.makeup]) mover.move(run, editions[run.makeup].name, editions[run.makeup].key);
  }
  move_older_twins(data, editions, mover);
  rename_former_defaults(data, mover);
}

void set_older_instances_apart(Dataset& data) {
  std::vector<std::string> outdated(data.makeups.size());
  for (std::size_t k = 0; k < outdated.size(); ++k) {
    for (const auto& [key, version] : parse_settings_text(data.makeups[k].versions)) {
      if (versions::is_of_variant(key) || !data.history.is_outdated(key, version.text)) continue;
      outdated[k] = join_labels(outdated[k], version_name(key, version.text));
    }
  }
  Mover mover(data);
  for (Record& run : data.records) {
    if (run.planned || run.superseded || outdated[run.makeup].empty()) continue;
    mover.move(run, outdated[run.makeup]);
  }
}

}  // namespace dcsweep::analysis
