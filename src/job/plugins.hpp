// A job's `plugins`: Python files that define families, regions, metrics and methods. The program
// holds no interpreter. It is the Python package that can load them, when it runs the program.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace dcsweep {

struct Entry;
class PathResolver;

struct Plugin {
  std::filesystem::path file;
  /// As UTF-8. Workers run this, so an edit to the file changes no sweep that is under way.
  std::string text;
  /// Of what it defines, once it is loaded.
  std::vector<std::string> names = {};
};

/// All empty unless Python runs this program.
struct PluginHost {
  std::function<void(std::vector<Plugin>&)> load;
  /// What a batch script must call, and with which interpreter, to get here again.
  std::filesystem::path program, interpreter;
};

PluginHost& plugin_host();

/// False also if the job cannot be read, which is for load_job() to explain.
bool names_plugins(const std::filesystem::path& job_file);

// These throw InputError.

Plugin read_plugin(const std::filesystem::path& file);
void load_plugins(std::vector<Plugin>& plugins);
/// Reads and loads those that the key `plugins` names.
std::vector<Plugin> load_plugins(const Entry& listed, PathResolver& paths);

}  // namespace dcsweep
