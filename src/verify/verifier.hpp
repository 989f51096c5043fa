// Builds the instance of each stored row again, and has the row checked against it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "families/catalog.hpp"
#include "store/run.hpp"

namespace dcsweep {

class Verifier {
 public:
  struct Verdict {
    /// Why the row's instance cannot be had; then nothing was checked.
    std::string obstacle;
    std::vector<std::string> faults;
    /// Whether the row is from before a correction, which has given its task a new id.
    bool predates_correction = false;
  };

  /// An instance file that is not where the store says is sought by name in `folders`.
  Verifier(std::filesystem::path store, std::vector<std::filesystem::path> folders);

  Verdict check(const Run& run, const Answer& answer);

 private:
  struct Source {
    InstanceSpec spec;
    bool seeded = false;
    std::string obstacle;
    bool is_corrected = false;
  };

  [[nodiscard]] Source find_source(const Run& run) const;
  const Instance& instance_of(const Source& source, std::uint64_t seed);

  std::filesystem::path store_;
  std::vector<std::filesystem::path> folders_;
  /// By Run::content.
  std::map<std::string, Source> sources_;

  std::shared_ptr<const Instance> built_;
  const Source* built_source_ = nullptr;
  std::uint64_t built_seed_ = 0;
};

}  // namespace dcsweep
