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

/// One serves one family. Its checks build instances and call their functions, so they are made
/// once in a process for each size and choice of parameters, and cease once they have taken a
/// while.
class RepeatabilityCheck {
 public:
  using Builder = std::function<std::unique_ptr<Instance>(const InstanceSpec&)>;

  /// The spec's instance, with remarks on what the checks found.
  std::unique_ptr<Instance> build(const InstanceSpec& spec, const Builder& builder);

 private:
  struct Findings {
    std::optional<bool> is_irreproducible;
    std::optional<bool> ignores_seed;
  };

  std::mutex mutex_;
  std::map<std::string, Findings> findings_;
  bool was_ever_irreproducible_ = false;
  double seconds_ = 0;
};

}  // namespace dcsweep
