#include "sweep/stored_plugins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"

namespace dcsweep {
namespace {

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
      } else {
        of_job.push_back(read_plugin(file));
      }
    }
    plugins.insert(plugins.begin(), of_job.begin(), of_job.end());
  }
  return plugins;
}

}  // namespace dcsweep
