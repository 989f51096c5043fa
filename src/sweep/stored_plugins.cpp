#include "sweep/stored_plugins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <set>
#include <unordered_set>

#include "base/definition.hpp"
#include "base/text.hpp"
#include "sweep/progress.hpp"

namespace dcsweep {
namespace {

/// A row's content names its family, region and metrics, and its signature the method.
bool uses_plugin(const Run& run, const Plugin& plugin) {
  std::string words = run.content + " " + run.signature;
  std::ranges::replace_if(words, [](char c) { return c == '@' || c == '('; }, ' ');
  return std::ranges::any_of(split(words, ' '), [&](std::string_view word) {
    return std::ranges::count(plugin.names, bare_name(word), bare_name) > 0;
  });
}

bool has_text(const JobText& job, const std::string& text) {
  return std::ranges::count(job.sources, text, &SourceText::text) > 0;
}

/// A file with the stored text if there is one, else the first by that name, else nothing.
std::filesystem::path locate_plugin(const SourceText& source, const JobText& job,
                                    const std::filesystem::path& store_folder,
                                    const std::vector<std::filesystem::path>& folders) {
  const std::filesystem::path was = source.path;
  std::vector<std::filesystem::path> places;
  places.reserve(folders.size() + 2);
  for (const std::filesystem::path& folder : folders) places.push_back(folder / was.filename());
  places.push_back(was);
  places.push_back(store_folder /
                   was.lexically_relative(std::filesystem::path(job.path).parent_path()));
  places.push_back(store_folder / was.filename());
  std::error_code unreadable;
  std::erase_if(places, [&](const auto& place) { return !is_regular_file(place, unreadable); });
  for (const std::filesystem::path& place : places) {
    if (read_plugin(place).text == source.text) return absolute(place);
  }
  return places.empty() ? std::filesystem::path() : absolute(places.front());
}

}  // namespace

JobText job_text(const Job& job) {
  JobText text{job.file.string(), job.text};
  for (const Plugin& plugin : job.plugins) text.sources.push_back({plugin.file, plugin.text});
  return text;
}

std::vector<std::string> changed_plugins(const Job& job, const Store& store,
                                         const std::vector<TaskId>& redone) {
  std::vector<std::string> warnings;
  for (const Plugin& plugin : job.plugins) {
    std::vector<bool> is_other;
    for (const JobText& earlier : store.jobs()) is_other.push_back(!has_text(earlier, plugin.text));
    if (std::ranges::count(is_other, true) == 0) continue;
    // Versions are part of an id, so a row that the job still wants has today's versions.
    std::unordered_set<TaskId> wanted;
    for (const Task& task : job.tasks) wanted.insert(task.id);
    for (const TaskId& task : redone) wanted.erase(task);
    std::size_t rows = 0;
    store.for_each_run(
        [&](std::size_t, const Run& run) {
          if (is_other[store.origins()[run.origin].job] && wanted.contains(run.task_id) &&
              uses_plugin(run, plugin)) {
            ++rows;
          }
        },
        {"task_id", "origin", "content", "signature"});
    if (rows == 0) continue;
    warnings.push_back(fmt::format(
        "{} has changed since it made {} of the store, but its version has not; if the results "
        "would differ, raise the version or use --rerun",
        plugin.file.string(), counted(rows, "row")));
  }
  return warnings;
}

std::vector<Plugin> find_plugins(const Store& store, const std::filesystem::path& store_path,
                                 const std::vector<std::filesystem::path>& folders,
                                 std::vector<std::string>& warnings) {
  std::vector<Plugin> plugins;
  std::set<std::string> seen;
  for (const std::size_t index : jobs_by_recency(store)) {
    const JobText& job = store.jobs()[index];
    std::vector<Plugin> of_job;
    for (const SourceText& source : job.sources) {
      if (!seen.insert(source.path).second) continue;
      const auto file = locate_plugin(source, job, store_path.parent_path(), folders);
      if (file.empty()) {
        warnings.push_back(fmt::format("the plug-in {} is gone", quote(source.path)));
      } else if (of_job.emplace_back(read_plugin(file)).text != source.text) {
        warnings.push_back(file.string() + " has changed since the store's last run of it");
      }
    }
    plugins.insert(plugins.begin(), of_job.begin(), of_job.end());
  }
  return plugins;
}

}  // namespace dcsweep
