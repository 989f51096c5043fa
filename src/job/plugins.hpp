// A job's `plugins`: Python files that define families, regions, metrics and methods. The program
// holds no interpreter. It is the Python package that can load them, when it runs the program.
#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <string>
#include <vector>

namespace dcsweep {

struct Entry;
class PathResolver;

struct Plugin {
  std::filesystem::path file;
  /// As UTF-8. Workers run this, so an edit to the file changes no sweep that is under way.
  std::string text;
};

/// For each definition that is written in Python, a hash of its code and of the code that it uses.
/// A key is an entry of base/versions.hpp in lower case, such as "method.mine=user2".
using Digests = std::map<std::string, std::string>;

/// All empty unless Python runs this program.
struct PluginHost {
  std::function<void(const std::vector<Plugin>&)> load;
  std::function<Digests()> digests;
  /// What a batch script must call, and with which interpreter, to get here again.
  std::filesystem::path program, interpreter;
};

PluginHost& plugin_host();

/// False also if the job cannot be read, which is for load_job() to explain.
bool names_plugins(const std::filesystem::path& job_file);

// These throw InputError.

Plugin read_plugin(const std::filesystem::path& file);
void load_plugins(const std::vector<Plugin>& plugins);
/// Of all that this process has defined so far.
Digests definition_digests();
/// Reads and loads those that the key `plugins` names.
std::vector<Plugin> load_plugins(const Entry& listed, PathResolver& paths);

}  // namespace dcsweep
