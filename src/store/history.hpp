// The versions and texts that definitions have had in the jobs of some stores.
#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "dcsweep/parameters.hpp"
#include "store/store.hpp"

namespace dcsweep {

/// Stands for the text of a definition where only the job's whole plug-in files are known.
std::string files_digest(const JobText& job);
bool is_files_digest(const std::string& digest);

/// Definitions go by the keys of base/versions.hpp, and texts by their digests.
class History {
 public:
  History() = default;
  /// Takes the stores' jobs in the order in which they ran.
  explicit History(std::span<const Store> stores);

  /// Adds a job that is later than all others.
  void add(const JobText& job);

  /// Whether the latest job that uses the definition has another version of it.
  [[nodiscard]] bool is_outdated(const std::string& key, const std::string& version) const;

  /// One digest for all texts that are known to give the same results.
  [[nodiscard]] std::string canonical(const std::string& key, std::string digest) const;

  /// The row's definitions, with their digests, that have since changed but kept their version.
  [[nodiscard]] Settings edited(const Details& row) const;

 private:
  struct Latest {
    std::string version, digest;
  };

  void join(const std::string& key, const std::string& a, const std::string& b);

  std::map<std::string, Latest> latest_;
  /// Leads from a key and a digest toward the canonical digest.
  std::map<std::pair<std::string, std::string>, std::string> same_as_;
};

/// As in "the method MINE".
std::string definition_name(const std::string& key);

}  // namespace dcsweep
