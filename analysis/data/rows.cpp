#include "analysis/data/rows.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <unordered_map>

#include "base/flags.hpp"
#include "base/settings_text.hpp"
#include "base/versions.hpp"
#include "store/bytes.hpp"

namespace dcsweep::analysis {
namespace {

/// The index of `key` in `list`, to which `make()` is added if the key is new.
template <class Index, class Key, class List, class Make>
std::uint32_t intern(Index& index, const Key& key, List& list, Make make) {
  const auto [entry, added] = index.try_emplace(key, list.size());
  if (added) list.push_back(make());
  return entry->second;
}

class RowReader {
 public:
  explicit RowReader(Dataset& data) : data_(data) {}

  void add(std::size_t store, std::size_t row, const Run& run, bool planned) {
    const std::string& flags = run.details.flags;
    const bool doubtful = run.status == Status::converged && has_flag(flags, flag::kDoubtful);
    const std::uint32_t setup = setup_of(run, planned), variant = variant_of(run, planned);
    const Record record{
        .set = intern(sets_, run.set, data_.sets, [&] { return Named{run.set, run.set}; }),
        .problem = problem_of(run, sources_[setups_[setup].source], planned),
        .instance = intern(instances_, run.instance, data_.instances, [&] { return run.instance; }),
        .variant = variant,
        .conditions = setup,
        .store = static_cast<std::uint32_t>(store),
        .algorithm =
            intern(algorithms_, run.algorithm, data_.algorithms, [&] { return run.algorithm; }),
        .makeup = makeup_of(run.details, variant),
        .origin = static_cast<std::uint32_t>(run.origin),
        .id = static_cast<std::uint32_t>(data_.records.size()),
        .row = row,
        .seed = run.seed,
        .status = run.status,
        .solved = run.status == Status::converged,
        .planned = planned,
        .on_grid = !run.grid_point.empty(),
        .tests_stationarity = run.stop_on == "stationarity",
        .doubtful = doubtful,
        .flagged = run.status != Status::failed && !flags.empty() && flags != flag::kDoubtful,
        .costs = {static_cast<double>(run.iterations), run.seconds,
                  static_cast<double>(run.lmo_calls)}};
    data_.records.push_back(record);
    for (std::size_t m = kMetrics.size(); m < kGapPercent; ++m) {
      data_.measures[m].set(record.id, run.*stored_field(m));
    }
    for (const NamedValue& value : run.named) add_named(record, value);
  }

  /// Until now, each record's `conditions` was its setup.
  void finish() {
    std::map<Conditions, std::uint32_t> known;
    std::vector<std::uint32_t> indices;
    for (const Setup& setup : setups_) {
      const Conditions conditions = conditions_of(sources_[setup.source].facts, setup.limits);
      indices.push_back(
          intern(known, conditions, data_.conditions, [&] { return Conditions(conditions); }));
    }
    for (Record& record : data_.records) record.conditions = indices[record.conditions];
  }

 private:
  /// An instance's content under one choice of region. Its rows may come from several releases, so
  /// one of them speaks for all: a row of the last job if there is one.
  struct Source {
    InstanceFacts facts;
    bool of_user = false, planned = false;
  };
  struct Setup {
    std::uint32_t source = 0;
    RunLimits limits;
  };

  const std::string& key_of(const auto&... parts) {
    key_.clear();
    Encoder put(key_);
    (put(parts), ...);
    return key_;
  }

  std::uint32_t setup_of(const Run& run, bool planned) {
    const bool common_test = run.stop_on == "stationarity";
    const std::uint32_t index = intern(
        setup_index_,
        key_of(run.content, run.region, run.start, run.limits, run.starts, run.budget, common_test),
        setups_, [&] {
          const std::uint32_t source = intern(source_index_, run.content + '\0' + run.region,
                                              sources_, [] { return Source{}; });
          return Setup{source, {run.start, run.limits, run.starts, run.budget, common_test}};
        });
    Source& source = sources_[setups_[index].source];
    if (source.facts.family.empty() || (planned && !source.planned)) {
      Settings used = parse_settings_text(run.details.versions);
      source = {{run.family, run.details.instance_settings, run.details.versions},
                versions::is_users(used[versions::key("family", run.family)].text),
                planned};
    }
    return index;
  }

  void add_named(const Record& record, const NamedValue& value) {
    const std::size_t column = data_.named_columns.column_of(value);
    if (value.role == NamedValue::Role::variant) {
      auto& settings = data_.variants[record.variant].settings;
      if (!settings.contains(value.name)) settings[value.name] = text_of(value);
    }
    if (value.role != NamedValue::Role::metric || !value.text.empty()) return;
    const std::uint32_t index = intern(metrics_, column, data_.measures, [&] {
      const std::string& heading = data_.named_columns.all()[column].heading;
      return Measure{heading, heading};
    });
    data_.measures[index].set(record.id, value.number);
  }

  std::uint32_t problem_of(const Run& run, const Source& source, bool planned) {
    const std::uint32_t index = intern(
        problems_, key_of(run.seed, run.start_seed, run.start, run.content), data_.problems, [&] {
          return Problem{.family = run.family,
                         .instance = run.instance,
                         .n = run.n,
                         .seed = run.seed,
                         .content = run.content,
                         .start = run.start,
                         .from_file = !run.file.empty(),
                         .start_seed = run.start_seed,
                         .seeded = run.details.seeded != 0,
                         .of_user = source.of_user};
        });
    Problem& problem = data_.problems[index];
    problem.maximises |= run.maximises();
    problem.searched |= run.starts != 1;
    if (std::isnan(problem.bound)) problem.bound = run.details.bound;
    planned_problems_.resize(data_.problems.size());
    if (planned && !planned_problems_[index]) {
      planned_problems_[index] = true;
      problem.instance = run.instance;
      if (!std::isnan(run.best_known)) problem.best_known = run.best_known;
    }
    // Another job may have known a better solution.
    if (planned == planned_problems_[index] || std::isnan(problem.best_known)) {
      problem.best_known = problem.maximises ? std::fmax(problem.best_known, run.best_known)
                                             : std::fmin(problem.best_known, run.best_known);
    }
    return index;
  }

  /// One algorithm is one variant, under the name that it was given last.
  std::uint32_t variant_of(const Run& run, bool planned) {
    const std::uint32_t index = intern(variants_, run.signature, data_.variants, [&] {
      Named variant{.name = run.variant, .label = {}, .signature = run.signature};
      for (const auto& [key, value] : parse_settings_text(run.details.variant_settings)) {
        variant.settings[key] = value.text;
      }
      variant.has_one_test = run.details.own_stop_on == "stationarity";
      return variant;
    });
    planned_variants_.resize(data_.variants.size());
    if (planned) planned_variants_[index] = true;
    if (planned == planned_variants_[index]) data_.variants[index].name = run.variant;
    return index;
  }

  std::uint32_t makeup_of(const Details& row, std::uint32_t variant) {
    return intern(makeups_, key_of(variant, row.versions, row.texts, row.variant_defaults),
                  data_.makeups,
                  [&] { return Makeup{variant, row.versions, row.texts, row.variant_defaults}; });
  }

  Dataset& data_;
  std::string key_;
  std::unordered_map<std::string, std::uint32_t> sets_, problems_, instances_, variants_,
      algorithms_, makeups_, setup_index_, source_index_;
  std::map<std::size_t, std::uint32_t> metrics_;
  std::vector<Source> sources_;
  std::vector<Setup> setups_;
  std::vector<bool> planned_problems_, planned_variants_;
};

}  // namespace

void read_rows(Dataset& data, bool last_job) {
  RowReader reader(data);
  for (std::size_t index = 0; index < data.stores.size(); ++index) {
    const Store& store = data.stores[index];
    data.records.reserve(data.records.size() + store.size());
    store.for_each_run([&, plan = store.plan()](std::size_t row, const Run& run) {
      const bool planned = std::ranges::binary_search(plan, run.task_id, {}, &PlannedTask::task_id);
      if (planned || !last_job) reader.add(index, row, run, planned);
    });
  }
  reader.finish();
}

}  // namespace dcsweep::analysis
