#include "analysis/tables/listing.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cerrno>
#include <fstream>
#include <map>
#include <set>
#include <system_error>

namespace dcsweep::analysis {
namespace {

void add_fields(Row& row, const Run& run) {
  for_each_format_1_column(run, [&]<class Field>(std::string_view, const Field& field) {
    if constexpr (std::is_same_v<Field, TaskId> || std::is_same_v<Field, Status>) {
      row.push_back({std::string(to_string(field))});
    } else if constexpr (std::is_same_v<Field, std::uint64_t>) {
      row.push_back({std::to_string(field)});
    } else {
      row.push_back({field});
    }
  });
}

Row column_names() {
  Row names;
  const Run any;
  for_each_format_1_column(
      any, [&](std::string_view name, const auto&) { names.push_back({std::string(name)}); });
  for (const char* name : {"solved", "host", "cpu_model", "threads", "report_set"}) {
    names.push_back({name});
  }
  return names;
}

}  // namespace

Table write_runs(const Dataset& data, const std::filesystem::path& path) {
  Table failures;
  for (const char* key : {"set", "instance", "seed", "variant", "message"}) {
    failures.headings.push_back({key, key});
  }
  std::ofstream file(path, std::ios::binary);
  std::string line;
  Row row = column_names();
  const auto write_row = [&] {
    append_csv(line, row);
    file << line;
    line.clear();
    row.clear();
  };
  write_row();

  auto next = data.records.begin();
  for (std::size_t store = 0; store < data.stores.size(); ++store) {
    data.stores[store].for_each_run([&](std::size_t index, const Run& run) {
      if (next == data.records.end() || next->store != store || next->row != index) return;
      const Record& record = *next++;
      const Origin& origin = data.origin(record);
      add_fields(row, run);
      row.insert(row.end(), {{std::int64_t{record.solved}},
                             {origin.host},
                             {origin.cpu_model},
                             {origin.threads},
                             {data.sets[record.set].label}});
      write_row();
      if (run.status != Status::failed) return;
      failures.rows.push_back({{data.sets[record.set].label},
                               {run.instance},
                               {std::to_string(run.seed)},
                               {data.variants[record.variant].label},
                               {run.message}});
    });
  }
  if (!file.flush()) {
    throw std::system_error(errno, std::generic_category(), "cannot write " + path.string());
  }
  return failures;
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
