#include "analysis/data/outside.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "analysis/data/outside_file.hpp"
#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep::analysis {
namespace {

constexpr std::size_t kMaxOutsideBytes = std::size_t{1} << 30;

/// A problem of a set under one choice of conditions, given by one of our runs on it.
using Slots = std::vector<const Record*>;

auto slot_of(const Record& run) { return std::tuple(run.set, run.problem, run.conditions); }

/// Says why a row has no place.
struct Unmatched : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Matcher {
 public:
  explicit Matcher(const Dataset& data) : data_(data) {
    std::set<std::tuple<std::uint32_t, std::uint32_t, std::uint32_t, std::uint64_t>> seen;
    for (const Record& run : data.records) {
      if (data.sets[run.set].superseded ||
          !seen.emplace(run.set, run.problem, run.conditions, run.seed).second)
        continue;
      by_instance_[to_lower(data.instances[run.instance])][run.seed].push_back(&run);
    }
  }

  [[nodiscard]] Slots match(const OutsideRun& row) const {
    if (row.variant.empty()) throw Unmatched("it names no variant");
    const BySeed& seeds = find_instance(row.instance);
    Slots slots;
    if (row.seed && !seeds.contains(*row.seed)) {
      throw Unmatched(
          fmt::format("the stores have no run of {} with seed {}", quote(row.instance), *row.seed));
    }
    for (auto own = row.seed ? seeds.find(*row.seed) : seeds.begin(); own != seeds.end(); ++own) {
      if (row.seed && own->first != *row.seed) break;
      slots.insert(slots.end(), own->second.begin(), own->second.end());
    }
    const auto keep = [&](std::string_view key, const auto& value, auto fits) {
      std::erase_if(slots, std::not_fn(fits));
      if (slots.empty()) {
        throw Unmatched(fmt::format("the stores have no run of {} with {} {}", quote(row.instance),
                                    key, quote(fmt::to_string(value))));
      }
    };
    if (!row.set.empty()) {
      keep("the set", row.set, [&](const Record* run) {
        return to_lower(data_.sets[run->set].name) == to_lower(row.set);
      });
    }
    if (row.start_seed) {
      keep("start_seed", *row.start_seed, [&](const Record* run) {
        return problem(run).start_seed == *row.start_seed || problem(run).any_seed;
      });
    }
    for (const auto& [key, value] : row.settings) prefer(slots, key, value);
    check_one_instance(row, slots);
    return slots;
  }

 private:
  using BySeed = std::map<std::uint64_t, Slots>;

  [[nodiscard]] const Problem& problem(const Record* run) const {
    return data_.problems[run->problem];
  }

  /// Also by the name of its file.
  [[nodiscard]] const BySeed& find_instance(const std::string& name) const {
    std::filesystem::path file = to_lower(replace_all(name, "\\", "/"));
    auto found = by_instance_.find(to_lower(name));
    for (file = file.filename(); found == by_instance_.end(); file = file.stem()) {
      found = by_instance_.find(file);
      // What follows the dot in "er-0.5" is no file's ending.
      if (file.extension().string().find_first_not_of(".0123456789") == std::string::npos) break;
    }
    if (found != by_instance_.end()) return found->second;
    throw Unmatched(fmt::format("the stores have no instance {}", quote(name)));
  }

  /// Another solver has limits and starts of its own, so these count only where ours vary.
  void prefer(Slots& slots, const std::string& key, const std::string& value) const {
    std::set<std::string> values;
    bool of_instance = false;
    for (const Record* run : slots) {
      const Conditions& conditions = data_.conditions[run->conditions];
      const auto own = std::ranges::find(conditions, key, &Condition::key);
      if (own == conditions.end()) continue;
      values.insert(own->value);
      of_instance |= own->kind != Condition::Kind::limit && key != "start" && key != "region";
    }
    if (values.size() < 2 && !of_instance) return;
    std::erase_if(slots, [&](const Record* run) {
      const std::string* own = find_condition(data_.conditions[run->conditions], key);
      return own != nullptr && !same_setting(*own, value);
    });
    if (slots.empty())
      throw Unmatched(fmt::format("the stores have no such run with {} = {}", key, quote(value)));
  }

  /// One row may stand beside several starts and limits, but only of one instance.
  void check_one_instance(const OutsideRun& row, const Slots& slots) const {
    const Record* first = slots.front();
    for (const Record* other : slots) {
      const Problem &a = problem(first), &b = problem(other);
      if (a.content == b.content && (!a.seeded || a.seed == b.seed)) continue;
      std::string column = a.content == b.content ? "seed" : "set";
      for (const Condition& condition : data_.conditions[first->conditions]) {
        const std::string* value =
            find_condition(data_.conditions[other->conditions], condition.key);
        const bool differs = value == nullptr || *value != condition.value;
        if (column == "set" && first->set == other->set && differs) column = condition.key;
      }
      throw Unmatched(fmt::format("{} is several problems; add a column '{}' to say which",
                                  quote(row.instance), column));
    }
  }

  const Dataset& data_;
  std::map<std::string, BySeed> by_instance_;
};

/// A file may give the answer under any of its names. `ours` shows which of them are one number.
void complete_values(const Dataset& data, const Record& ours, std::vector<double>& measures) {
  const auto fill = [&](std::size_t to, std::size_t from) {
    if (std::isnan(measures[to])) measures[to] = measures[from];
  };
  fill(kRoundedValue, kQapCost);
  fill(kValue, kPolishedCost);
  fill(kValue, kRoundedValue);
  if (!std::isnan(data.measure(kQapCost, ours))) {
    fill(kQapCost, kRoundedValue);
    fill(kPolishedCost, kValue);
    return;
  }
  const double sign = data.problems[ours.problem].maximises ? -1 : 1;
  if (data.measure(kValue, ours) != sign * data.measure(kObjective, ours)) return;
  if (std::isnan(measures[kValue])) measures[kValue] = sign * measures[kObjective];
  if (std::isnan(measures[kObjective])) measures[kObjective] = sign * measures[kValue];
}

/// Makes records of the rows, and keeps them until the stores' own are no longer pointed at.
class OutsideLoader {
 public:
  explicit OutsideLoader(Dataset& data) : data_(data), matcher_(data) {
    for (const Measure& measure : data.measures) measure_keys_.push_back(measure.key);
    // Gaps follow from values.
    measure_keys_[kGapPercent].clear();
    for (const Conditions& conditions : data.conditions) {
      for (const Condition& condition : conditions) setting_keys_.insert(condition.key);
    }
    for (const Store& store : data.stores) next_id_ += store.size();
  }

  void add_file(std::uint32_t index) {
    const std::string path = data_.paths[index].string();
    const std::string text = read_text(path, kMaxOutsideBytes);
    OutsideFile file;
    try {
      file = parse_outside(text, measure_keys_, setting_keys_);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", path, error.what()));
    }
    for (const std::string& title : file.unknown_columns) {
      data_.warnings.push_back(
          fmt::format("{}: the column {} is ignored, as no measure has that name; {}", path,
                      quote(title), suggest(title, std::span(measure_keys_).first(kGapPercent))));
    }
    if (file.runs.empty()) data_.warnings.push_back(path + " has no rows");
    for (OutsideRun& row : file.runs) {
      try {
        add_row(index, row);
      } catch (const Unmatched& reason) {
        data_.unmatched.push_back({path, row.line, row.instance, row.variant, reason.what()});
      }
    }
  }

  void finish() { data_.records.insert(data_.records.end(), records_.begin(), records_.end()); }

 private:
  /// Never one of ours, whatever its name.
  std::uint32_t variant_of(std::uint32_t file, const std::string& name) {
    const auto [entry, added] = variants_.try_emplace(name, data_.variants.size());
    if (!added) return entry->second;
    const bool taken = std::ranges::count(data_.variants, name, &Named::label) > 0;
    data_.variants.push_back(
        {name, taken ? fmt::format("{} [{}]", name, data_.paths[file].filename().string()) : name});
    data_.variants.back().unchecked = true;
    return entry->second;
  }

  /// Only a bound can show that a value without its answer is wrong.
  void check_value(std::uint32_t file, const OutsideRun& row, const Problem& problem) {
    constexpr std::size_t kMostNamed = 20;
    const double value = row.measures[kValue];
    const auto beats = [&](double other) {
      return (problem.maximises ? value - other : other - value) > 1e-9 * std::abs(other);
    };
    const bool impossible = beats(problem.bound);
    if (row.status == Status::failed || !(impossible || beats(problem.best_known))) return;
    if (++suspects_ > kMostNamed + 1) return;
    const std::string path = data_.paths[file].string();
    data_.warnings.push_back(suspects_ > kMostNamed
                                 ? path + " has more values beyond a bound or the best known value"
                                 : fmt::format("{}, line {}: the value {} of {} on {} is {} {}",
                                               path, row.line, value, quote(row.variant),
                                               quote(row.instance),
                                               impossible ? "impossible, as it is beyond the bound"
                                                          : "better than the best known,",
                                               impossible ? problem.bound : problem.best_known));
  }

  void add_row(std::uint32_t file, OutsideRun& row) {
    const Slots slots = matcher_.match(row);
    if (row.status == Status::converged &&
        std::ranges::all_of(row.measures, [](double v) { return std::isnan(v); })) {
      throw Unmatched("it has no numbers; for a run that failed, write the status 'failed'");
    }
    const std::uint32_t variant = variant_of(file, row.variant);
    const std::size_t before = records_.size();
    std::size_t earlier = 0;
    for (const Record* ours : slots) {
      const auto [entry, added] = taken_.try_emplace({variant, slot_of(*ours)}, records_.size());
      if (!added) {
        earlier = entry->second;
        continue;
      }
      records_.push_back({.set = ours->set,
                          .problem = ours->problem,
                          .instance = ours->instance,
                          .variant = variant,
                          .conditions = ours->conditions,
                          .store = file,
                          .id = next_id_,
                          .row = row.line,
                          .seed = ours->seed,
                          .status = row.status,
                          .solved = row.status == Status::converged,
                          .shared = !row.seed,
                          .costs = {row.measures[0], row.measures[1], row.measures[2]}});
    }
    if (records_.size() == before) {
      throw Unmatched(fmt::format("line {} of {} has that variant on that problem already",
                                  records_[earlier].row,
                                  data_.paths[records_[earlier].store].string()));
    }
    complete_values(data_, *slots.front(), row.measures);
    check_value(file, row, data_.problems[slots.front()->problem]);
    for (std::size_t m = kValue; m < row.measures.size(); ++m)
      data_.measures[m].set(next_id_, row.measures[m]);
    ++next_id_;
  }

  Dataset& data_;
  Matcher matcher_;
  std::vector<std::string> measure_keys_;
  std::set<std::string> setting_keys_;
  std::map<std::string, std::uint32_t> variants_;
  /// The record that each variant has in each slot.
  std::map<std::pair<std::uint32_t, decltype(slot_of({}))>, std::size_t> taken_;
  std::vector<Record> records_;
  std::uint32_t next_id_ = 0;
  std::size_t suspects_ = 0;
};

}  // namespace

bool is_outside_file(const std::filesystem::path& path) {
  const auto endings = split(".csv .tsv .tab .txt .xls .xlsx .ods", ' ');
  if (std::ranges::count(endings, to_lower(path.extension().string())) == 0) return false;
  std::string start(4, '\0');
  if (std::filesystem::is_regular_file(path))
    std::ifstream(path).read(start.data(), std::ssize(start));
  return start != "\x89HDF";
}

void add_outside_runs(Dataset& data) {
  if (data.paths.size() == data.stores.size()) return;
  OutsideLoader loader(data);
  for (std::size_t file = data.stores.size(); file < data.paths.size(); ++file)
    loader.add_file(file);
  loader.finish();
  constexpr std::size_t kMostNamed = 20;
  for (const UnmatchedRow& row :
       std::span(data.unmatched).first(std::min(kMostNamed, data.unmatched.size()))) {
    data.warnings.push_back(fmt::format("{}, line {} ({} on {}) is not matched: {}", row.file,
                                        row.line, quote(row.variant), quote(row.instance),
                                        row.reason));
  }
  if (data.unmatched.size() > kMostNamed) {
    data.warnings.push_back(fmt::format("{} more rows are not matched; see unmatched.csv",
                                        data.unmatched.size() - kMostNamed));
  }
}

}  // namespace dcsweep::analysis
