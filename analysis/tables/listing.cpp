#include "analysis/tables/listing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <map>
#include <set>
#include <system_error>

#include "analysis/data/sweeps.hpp"

namespace dcsweep::analysis {
namespace {

/// Writes runs.csv, whose columns keep their places: new ones go last.
class Listing {
 public:
  Listing(const Dataset& data, const std::filesystem::path& path)
      : data_(data), columns_(data.named_columns), path_(path), file_(path, std::ios::binary) {
    const auto add_name = [&](std::string_view name, const auto&) {
      row_.push_back({std::string(name)});
    };
    const Run any;
    for_each_format_1_column(any, add_name);
    for (const char* name : {"solved", "host", "cpu_model", "threads", "report_set"})
      row_.push_back({name});
    for_each_later_column(any, add_name);
    row_.push_back({"source"});
    for (const NamedColumn& column : columns_.all()) row_.push_back({column.heading});
    const auto add_own = [&](const char* name, const auto&...) {
      row_.push_back({free_heading(name, columns_.all())});
    };
    for_each_column(any.details, add_own);
    for (const char* name : {"superseded", "last_job", "unchecked"}) add_own(name);
    write_row();
  }

  void add(const Record& record, const Run& run) {
    const bool outside = data_.is_outside(record);
    const auto add_field = [&]<class Field>(std::string_view name, const Field& field) {
      if (outside) {
        row_.push_back(outside_cell(record, name));
      } else if constexpr (std::is_same_v<Field, TaskId> || std::is_same_v<Field, Status>) {
        row_.push_back({std::string(to_string(field))});
      } else if constexpr (std::is_same_v<Field, std::uint64_t>) {
        row_.push_back({std::to_string(field)});
      } else {
        row_.push_back({field});
      }
    };
    for_each_format_1_column(run, add_field);
    row_.push_back({std::int64_t{record.solved}});
    if (outside) {
      row_.resize(row_.size() + 3);
    } else {
      const Origin& origin = data_.origin(record);
      row_.insert(row_.end(), {{origin.host}, {origin.cpu_model}, {origin.threads}});
    }
    row_.push_back({data_.sets[record.set].label});
    for_each_later_column(run, add_field);
    row_.push_back({data_.paths[record.store].string()});
    const std::size_t first = row_.size();
    for (const NamedColumn& column : columns_.all())
      row_.push_back(outside ? outside_cell(record, column.heading) : Cell{});
    for (const NamedValue& value : run.named) {
      row_.at(first + columns_.column_of(value)) =
          value.text.empty() ? Cell{value.number} : Cell{value.text};
    }
    for_each_column(run.details, [&](const char*, const auto& field) {
      row_.push_back(outside ? Cell{} : Cell{field});
    });
    for (const bool yes : {record.superseded, record.planned, outside})
      row_.push_back({std::int64_t{yes}});
    write_row();
  }

  void close() {
    if (file_.flush()) return;
    throw std::system_error(errno, std::generic_category(), "cannot write " + path_.string());
  }

 private:
  /// Another solver's run has its own numbers, and what it was matched with but for the limits.
  [[nodiscard]] Cell outside_cell(const Record& record, std::string_view name) const {
    const Problem& problem = data_.problems[record.problem];
    const auto measure = std::ranges::find(data_.measures, name, &Measure::key);
    if (measure != data_.measures.end())
      return {data_.measure(measure - data_.measures.begin(), record)};
    if (name == "set") return {data_.sets[record.set].name};
    if (name == "instance") return {data_.instances[record.instance]};
    if (name == "n") return {problem.n};
    if (name == "seed") return {std::to_string(record.seed)};
    if (name == "start_seed") return {std::to_string(problem.start_seed)};
    if (name == "variant") return {data_.variants[record.variant].label};
    if (name == "status") return {std::string(to_string(record.status))};
    if (name == "best_known") return {problem.best_known};
    if (name == "sense") return {problem.maximises ? "max" : "min"};
    const Conditions& conditions = data_.conditions[record.conditions];
    const auto condition = std::ranges::find(conditions, name, &Condition::key);
    const bool applies = condition != conditions.end() &&
                         condition->kind != Condition::Kind::limit && name != "start";
    return applies ? setting_cell(condition->value) : Cell{};
  }

  void write_row() {
    append_csv(line_, row_);
    file_ << line_;
    line_.clear();
    row_.clear();
  }

  const Dataset& data_;
  NamedColumns columns_;
  std::filesystem::path path_;
  std::ofstream file_;
  std::string line_;
  Row row_;
};

}  // namespace

Table write_runs(const Dataset& data, const std::filesystem::path& path) {
  Table failures;
  for (const char* key : {"set", "instance", "seed", "variant", "message"}) {
    failures.headings.push_back({key, key});
  }
  failures.add_heading("start_seed", "start seed");
  failures.add_heading("grid_point", "grid point");
  Listing listing(data, path);
  const auto add = [&](const Record& record, const Run& run) {
    listing.add(record, run);
    if (record.status != Status::failed) return;
    const Named& variant = data.variants[record.variant];
    failures.rows.push_back({{data.sets[record.set].label},
                             {data.instances[record.instance]},
                             {std::to_string(record.seed)},
                             {variant.label, false, &variant.display, variant.unchecked},
                             {run.message},
                             {std::to_string(data.problems[record.problem].start_seed)},
                             {run.grid_point}});
  };
  auto next = data.records.begin();
  for (std::size_t store = 0; store < data.stores.size(); ++store) {
    data.stores[store].for_each_run([&](std::size_t index, const Run& run) {
      const auto is_here = [&] {
        return next != data.records.end() && next->store == store && next->row == index;
      };
      if (is_here()) add(*next, run);
      while (is_here()) ++next;
    });
  }
  for (const Run none; next != data.records.end(); ++next) add(*next, none);
  listing.close();
  return failures;
}

Table algorithms_table(const Comparison& comparison) {
  const Dataset& data = *comparison.data;
  Table table{{{"variant", "variant"}, {"algorithm", "stood for"}, {"runs", "runs"}}, {}, 1};
  for (std::size_t column = 0; column < comparison.width(); ++column) {
    std::map<std::string_view, std::int64_t> uses;
    for (std::size_t row = 0; row < comparison.size(); ++row) {
      const Record& run = *comparison.runs(row)[column];
      if (!data.is_outside(run)) ++uses[data.algorithms[run.algorithm]];
    }
    for (const auto& [algorithm, runs] : uses) {
      if (algorithm.empty() || algorithm == shown(comparison.name_cell(column), 0)) continue;
      table.rows.push_back({comparison.name_cell(column), {std::string(algorithm)}, {runs}});
    }
  }
  return table;
}

Table unmatched_table(const Dataset& data) {
  Table table;
  for (const char* key : {"file", "line", "instance", "solver", "reason"})
    table.add_heading(key, key);
  for (const UnmatchedRow& row : data.unmatched) {
    table.rows.push_back({{row.file},
                          {static_cast<std::int64_t>(row.line)},
                          {row.instance},
                          {row.variant},
                          {row.reason}});
  }
  return table;
}

Table origins_table(const Dataset& data, std::size_t store) {
  const std::vector<Origin>& origins = data.stores[store].origins();
  std::vector<std::int64_t> runs(origins.size());
  for (const Record& record : data.records) {
    if (record.store == store) ++runs[record.origin];
  }
  // A sweep on a hundred like nodes is one row.
  std::map<Origin, std::pair<std::set<std::string>, std::int64_t>> kinds;
  for (std::size_t i = 0; i < origins.size(); ++i) {
    if (runs[i] == 0) continue;
    Origin kind = origins[i];
    kind.host.clear();
    auto& [hosts, count] = kinds[kind];
    hosts.insert(origins[i].host);
    count += runs[i];
  }
  Table table;
  for (const char* title :
       {"started", "runs", "workers", "threads", "hosts", "CPU", "build", "Slurm job"}) {
    table.headings.push_back({title, title});
  }
  for (const auto& [kind, use] : kinds) {
    table.rows.push_back({{kind.started},
                          {use.second},
                          {kind.workers},
                          {kind.threads},
                          {fmt::format("{}", fmt::join(use.first, ", "))},
                          {kind.cpu_model},
                          {kind.build},
                          {kind.slurm_job}});
  }
  return table;
}

}  // namespace dcsweep::analysis
