// Whether a user's family gives the same instance for the same seed, and another for another seed.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "model/instance.hpp"

namespace dcsweep {

/// One serves one family. Its checks build instances, so a process makes them once for each size
/// and choice of parameters. They use fixed seeds, so that no row's flags depend on which tasks its
/// worker had before.
class RepeatabilityCheck {
 public:
  using Builder = std::function<std::unique_ptr<Instance>(const InstanceSpec&)>;

  /// The spec's instance, with remarks on what the checks found.
  std::unique_ptr<Instance> build(const InstanceSpec& spec, const Builder& builder);

 private:
  struct Findings {
    std::optional<bool> is_repeatable;
    /// Whether seed 2 gives the instance of seed 1. Only then are other seeds compared with it.
    std::optional<bool> second_is_copy;
  };

  std::mutex mutex_;
  std::map<std::string, Findings> findings_;
};

}  // namespace dcsweep
