#include "job/sources.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "base/text.hpp"
#include "base/words.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

/// A pattern such as "*" or "*.h5" also finds solutions, and the sweep's own files.
std::vector<fs::path> instance_files(const Entry& pattern, PathResolver& paths, const Job& job) {
  std::vector<fs::path> files =
      pattern.here([&, &text = pattern.label()] { return paths.files(text); });
  const std::string store = job.store.lexically_normal();
  std::erase_if(files, [&](const fs::path& file) {
    const std::string name = file.lexically_normal();
    return name == store || name.starts_with(store + ".") || file == job.file ||
           to_lower(file.extension().string()) == ".sln";
  });
  if (files.empty())
    pattern.refuse(quote(pattern.text()) + " matches only solutions or the sweep's own files");
  pattern.here([&] { std::ranges::for_each(files, check_rereadable); });
  return files;
}

/// Refuses a table with a kind of source that the family does not take, or with none.
void check_source_keys(const Entry& table, const FamilyInfo& family) {
  struct Kind {
    const char* key;
    bool taken;
    const char* example;
  };
  std::vector<Kind> kinds{{"sizes", family.takes_sizes, "sizes = [10, 100]"},
                          {"files", family.takes_files, R"(files = ["instances/*"])"},
                          {"pairs", family.takes_pairs, R"(pairs = [["a.mtx", "b.mtx"]])"}};
  const Kind first = *std::ranges::find_if(kinds, &Kind::taken);
  std::erase_if(kinds, [&](const Kind& kind) { return table.find(kind.key) == nullptr; });
  if (kinds.empty()) std::ignore = table.require(first.key, first.example);
  for (const Kind& kind : kinds) {
    if (kind.taken) continue;
    table.find(kind.key)->refuse(
        fmt::format("the family '{}' takes {}, not {}; `dcsweep list` shows what each takes",
                    family.name, first.key, kind.key));
  }
}

/// A pair of paths stands for a list of one pair.
std::span<const Entry> pair_entries(const Entry& pairs) {
  const std::span<const Entry> items = pairs.items();
  return items.front().kind == Entry::Kind::list ? items : std::span(&pairs, 1);
}

void add_pairs(const Entry& pair, PathResolver& paths, const Job& job,
               std::vector<ListedSource>& sources) {
  if (pair.kind != Entry::Kind::list || pair.children.size() != 2) {
    pair.refuse(R"(a pair is two files, as in pairs = [["a.mtx", "b.mtx"]])");
  }
  const std::vector<fs::path> firsts = instance_files(pair.children[0], paths, job);
  const std::vector<fs::path> seconds = instance_files(pair.children[1], paths, job);
  if (firsts.size() > 1 && seconds.size() > 1) {
    pair.refuse("both patterns match several files, so it is unclear which belong together");
  }
  for (const fs::path& first : firsts) {
    for (const fs::path& second : seconds) {
      InstanceSpec& spec = sources.emplace_back(InstanceSpec{}, &pair).spec;
      spec.file = first;
      spec.second_file = second;
    }
  }
}

}  // namespace

std::vector<ListedSource> list_sources(const Entry& table, const FamilyInfo& family,
                                       PathResolver& paths, const Job& job) {
  check_source_keys(table, family);
  std::vector<ListedSource> sources;
  if (const Entry* sizes = table.find("sizes")) {
    for (const Entry& size : sizes->items()) {
      sources.emplace_back(InstanceSpec{}, &size).spec.size = size.count(1, INT64_MAX);
    }
  }
  if (const Entry* files = table.find("files")) {
    std::set<fs::path> seen;
    for (const Entry& pattern : files->items()) {
      for (const fs::path& file : instance_files(pattern, paths, job)) {
        if (seen.insert(file).second)
          sources.emplace_back(InstanceSpec{}, &pattern).spec.file = file;
      }
    }
  }
  if (const Entry* pairs = table.find("pairs")) {
    for (const Entry& pair : pair_entries(*pairs)) add_pairs(pair, paths, job, sources);
  }
  for (ListedSource& source : sources) source.spec.family = family.name;
  return sources;
}

}  // namespace dcsweep
