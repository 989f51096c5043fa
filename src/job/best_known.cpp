#include "job/best_known.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "base/text.hpp"
#include "base/unicode.hpp"
#include "base/words.hpp"
#include "formats/best_known_file.hpp"

namespace dcsweep {
namespace {

using Index = std::map<std::string, std::vector<JobInstance*>>;

/// A file answers to its stem, its whole name, and the name that sets it apart from a namesake; a
/// pair only to its name. Generated instances have no cost of their own, as each seed gives
/// another.
Index index_by_name(std::span<JobInstance> instances) {
  Index index;
  for (JobInstance& instance : instances) {
    const std::filesystem::path& file = instance.spec.file;
    if (file.empty()) continue;
    index[to_lower(with_plain_spaces(instance.info.name))].push_back(&instance);
    if (!instance.spec.second_file.empty()) continue;
    for (const std::string& name : {file.stem().string(), file.filename().string()}) {
      index[to_lower(with_plain_spaces(name))].push_back(&instance);
    }
  }
  return index;
}

/// Gives the reason if the row cannot be used.
std::string apply_row(const BestKnown& row, std::vector<JobInstance*> named) {
  std::erase_if(named, [&](const JobInstance* one) {
    return row.size && *row.size != static_cast<double>(one->info.n);
  });
  if (named.empty()) return fmt::format("it has n = {}, but the job's file does not", *row.size);
  // A relaxation that was saved beside its problem shares the name, but not the value.
  const auto is_continuous = [](const JobInstance* one) { return one->info.answer.empty(); };
  if (!std::ranges::all_of(named, is_continuous)) std::erase_if(named, is_continuous);
  const auto differs = [&](const JobInstance* one) { return are_different_files(*one, *named[0]); };
  if (std::ranges::any_of(named, differs)) {
    return "several different files have this name; write it as `run --dry-run` shows it, or give "
           "each set its own table";
  }
  for (JobInstance* one : named) {
    double& best = one->info.best_known;
    best = one->info.maximises ? std::fmax(best, row.cost) : std::fmin(best, row.cost);
  }
  return "";
}

}  // namespace

void apply_best_known(const Entry& tables, PathResolver& paths, std::span<JobInstance> instances,
                      std::vector<std::string>& warnings) {
  const Index index = index_by_name(instances);
  for (const Entry& table : tables.items()) {
    const std::filesystem::path file =
        table.here([&, &text = table.label()] { return paths.path(text); });
    bool matched = false;
    for (const BestKnown& row : table.here([&] { return read_best_known(file); })) {
      const auto named = index.find(to_lower(row.instance));
      if (named == index.end()) {
        if (const std::string name = replace_invalid_utf8(row.instance); name != row.instance) {
          warnings.push_back(fmt::format(
              "{}: line {}: {} is ignored, as its encoding is unknown; save the file as UTF-8",
              file.string(), row.line, quote(name)));
        }
        continue;
      }
      matched = true;
      if (const std::string fault = apply_row(row, named->second); !fault.empty()) {
        warnings.push_back(fmt::format("{}: line {}: {} is ignored: {}", file.string(), row.line,
                                       row.instance, fault));
      }
    }
    if (!matched) warnings.push_back(table.locate("no row names one of the files"));
  }
}

}  // namespace dcsweep
