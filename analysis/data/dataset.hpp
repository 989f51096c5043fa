// The runs of one or more stores, in a form small enough for millions of them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "analysis/data/conditions.hpp"
#include "analysis/data/measures.hpp"
#include "analysis/output/text.hpp"
#include "store/history.hpp"
#include "store/named_columns.hpp"
#include "store/store.hpp"

namespace dcsweep::analysis {

/// What all variants share: an instance, a seed and a start.
struct Problem {
  std::string family;
  std::string instance;
  std::int64_t n = 0;
  std::uint64_t seed = 0;
  /// The instance's content, which tells apart instances of one name.
  std::string content;
  std::string start;
  bool from_file = false;
  /// It stands for other seeds too, as they change nothing.
  bool any_seed = false;
  double best_known = Run::kNone;
  std::uint64_t start_seed = 0;
  bool maximises = false;
  /// Whether some run of it kept the best of several starts.
  bool searched = false;
  /// Whether the seed decides its data, and whether its family is a user's own.
  bool seeded = true, of_user = false;
  /// No value can be better.
  double bound = Run::kNone;

  /// How far a value falls short of `best`, in percent. A best of 0 has no relative gap, so there
  /// each unit counts as 100%.
  [[nodiscard]] double percent_gap(double value, double best) const;
};

/// A set or a variant. Its label is its name, and more if the name alone would be ambiguous.
struct Named {
  std::string name;
  std::string label;
  /// Sets only: it holds the rows of its name that an edit has replaced.
  bool superseded = false;
  /// Variants only, like what follows.
  std::string signature{};
  /// Its parameters that were swept, or are not at their defaults.
  std::map<std::string, std::string> settings{};
  /// What people see in place of the label.
  Text display{};
  /// It stops on stationarity whatever a job says.
  bool has_one_test = false;
  /// Its figures come from another solver's file, and nothing has checked them.
  bool unchecked = false;
};

/// The definitions that made some runs of one variant, as their Details give them.
struct Makeup {
  std::uint32_t variant = 0;
  std::string versions, texts, variant_defaults;
};

struct Record {
  /// Indices into the Dataset. Another solver's run has a `store` past the last, and its line for a
  /// row.
  std::uint32_t set = 0, problem = 0, instance = 0, variant = 0, conditions = 0, store = 0;
  std::uint32_t algorithm = 0, makeup = 0;
  /// Within the store.
  std::uint32_t origin = 0;
  /// Its place in each of Dataset::measures.
  std::uint32_t id = 0;
  std::size_t row = 0;
  std::uint64_t seed = 0;
  Status status = Status::failed;
  bool solved = false;
  /// Whether the job that ran last asks for it.
  bool planned = false;
  bool on_grid = false;
  /// Whether stationarity was its test, be that the job's choice or the method's.
  bool tests_stationarity = false;
  /// It converged, but perhaps far from a stationary point.
  bool doubtful = false;
  /// It has some other word of base/flags.hpp.
  bool flagged = false;
  /// An edit has replaced it. Most such runs are in sets of their own.
  bool superseded = false;
  /// Another solver's one run, which stands beside each of an instance's starts.
  bool shared = false;
  /// NaN where another solver's file has none.
  Costs costs{};
};

/// Of another solver's file.
struct UnmatchedRow {
  std::string file;
  std::size_t line = 0;
  std::string instance, variant, reason;
};

struct Dataset {
  /// The stores, and then other solvers' files.
  std::vector<std::filesystem::path> paths;
  std::vector<Store> stores;
  /// For each store, the one that ran last first.
  std::vector<std::vector<const JobText*>> jobs;
  History history;
  std::vector<Named> sets;
  std::vector<Named> variants;
  std::vector<Problem> problems;
  /// Names as the rows have them; a problem goes by the first of its own.
  std::vector<std::string> instances;
  /// What really ran, as for the variant `auto`.
  std::vector<std::string> algorithms;
  std::vector<Conditions> conditions;
  std::vector<Makeup> makeups;
  std::vector<Measure> measures = standard_measures();
  NamedColumns named_columns;
  /// Ordered by store and row.
  std::vector<Record> records;
  std::vector<UnmatchedRow> unmatched;
  std::vector<std::string> warnings;

  [[nodiscard]] bool is_outside(const Record& record) const {
    return record.store >= stores.size();
  }
  /// NaN if the run has none. A failed run has nothing but costs.
  [[nodiscard]] double measure(std::size_t index, const Record& record) const;
  /// Only for runs from stores.
  [[nodiscard]] const Origin& origin(const Record& record) const {
    return stores[record.store].origins().at(record.origin);
  }
};

/// Takes stores and other solvers' CSV files, in any order. A task that several stores hold in one
/// set counts once. Variants with different parameters stay apart even if they share a name, and
/// runs that an edit replaced get sets of their own.
/// With `last_job`, only the runs that each store's last job asks for are taken.
Dataset load_dataset(std::vector<std::filesystem::path> paths, bool last_job = false);

/// The first part of that, for stores alone: each run is in its set, and knows if it is superseded.
Dataset load_stores(std::vector<std::filesystem::path> paths, bool last_job);

/// Says how many tasks of a store's last job have no row yet; empty if all have.
std::string unfinished_note(const Store& store, const std::filesystem::path& path);

}  // namespace dcsweep::analysis
