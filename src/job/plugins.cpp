#include "job/plugins.hpp"

#include <algorithm>

#include "base/text.hpp"
#include "base/words.hpp"
#include "job/entry.hpp"
#include "job/paths.hpp"

namespace dcsweep {
namespace {

constexpr std::size_t kMaxPluginBytes = std::size_t{16} << 20;

}  // namespace

PluginHost& plugin_host() {
  static PluginHost host;
  return host;
}

bool names_plugins(const std::filesystem::path& job_file) try {
  // A pipe can be read only once.
  if (!std::filesystem::is_regular_file(job_file)) return false;
  const std::string text = replace_invalid_utf8(read_text(job_file, kMaxPluginBytes));
  if (to_lower(text).find("plugins") == std::string::npos) return false;
  const Entry root = parse_toml(text, job_file.string());
  const Entry* listed = root.find("plugins");
  return listed != nullptr && !(listed->kind == Entry::Kind::list && listed->children.empty());
} catch (const std::runtime_error&) {
  return false;
}

Plugin read_plugin(const std::filesystem::path& file) {
  return {file, replace_invalid_utf8(read_text(file, kMaxPluginBytes))};
}

Digests definition_digests() {
  Digests digests;
  if (!plugin_host().digests) return digests;
  for (const auto& [key, digest] : plugin_host().digests()) digests[to_lower(key)] = digest;
  return digests;
}

void load_plugins(const std::vector<Plugin>& plugins) {
  if (plugins.empty()) return;
  if (!plugin_host().load) {
    throw InputError("plug-ins need a job that is a plain file, and that every node can read");
  }
  plugin_host().load(plugins);
}

std::vector<Plugin> load_plugins(const Entry& listed, PathResolver& paths) {
  std::vector<Plugin> plugins;
  if (listed.kind == Entry::Kind::list && listed.children.empty()) return plugins;
  for (const Entry& item : listed.items()) {
    item.here([&, &written = item.label()] {
      for (const std::filesystem::path& file : paths.files(written)) {
        if (std::ranges::count(plugins, file, &Plugin::file) == 0)
          plugins.push_back(read_plugin(file));
      }
    });
  }
  listed.here([&] { load_plugins(plugins); });
  return plugins;
}

}  // namespace dcsweep
