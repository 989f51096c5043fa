// Paths and patterns as a job file writes them.
#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace dcsweep {

/// Expands ~, $VAR and ${VAR}, and takes \ for /. Throws InputError.
class PathResolver {
 public:
  /// `directory` is absolute.
  explicit PathResolver(std::filesystem::path directory) : directory_(std::move(directory)) {}

  std::filesystem::path path(std::string_view written);

  /// The files that a name or a shell pattern gives, in byte order; one at least.
  std::vector<std::filesystem::path> files(std::string_view written);

  /// Those that were expanded so far.
  [[nodiscard]] const std::map<std::string, std::string>& variables() const { return variables_; }

 private:
  std::string expand(std::string_view written, bool as_pattern);
  const std::string& variable(const std::string& name);

  std::filesystem::path directory_;
  std::map<std::string, std::string> variables_;
};

/// Without "." and doubled slashes. ".." stays, as it may follow a link.
std::filesystem::path absolute_path(const std::filesystem::path& path);

/// An instance is read once to check it and again to solve it, so a pipe throws InputError.
void check_rereadable(const std::filesystem::path& file);

/// Throws InputError unless a file of this name can be made or replaced. Leaves nothing behind.
void check_writable(const std::filesystem::path& file);

}  // namespace dcsweep
