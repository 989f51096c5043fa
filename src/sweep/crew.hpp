// The workers as the master sees them: who is there, and how they are sent home.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>
#include <vector>

#include "sweep/messages.hpp"
#include "sweep/transport.hpp"

namespace dcsweep {

class Crew {
 public:
  struct Event {
    std::size_t worker = 0;
    /// Nothing if the worker has died.
    std::optional<message::Message> message;
  };

  explicit Crew(std::unique_ptr<Hub> hub) : hub_(std::move(hub)) {}

  /// Starts workers for that many tasks, and returns their number. Each gets the setup.
  std::size_t start(std::size_t tasks, message::Setup setup);
  void replace(std::size_t worker);

  void send(std::size_t worker, message::Batch batch);
  std::optional<Event> receive(double seconds);

  /// Tells all workers to save and leave. Their last reports still come through receive().
  void dismiss();
  /// The same, with only a few seconds for them to go.
  void dismiss_in_haste();
  [[nodiscard]] bool dismissed() const { return dismissed_at_.has_value(); }
  [[nodiscard]] std::optional<double> dismissed_at() const { return dismissed_at_; }
  /// Whether all have left, or had their time to: building an instance cannot be interrupted.
  [[nodiscard]] bool gone_or_overdue() const;

  /// Dismisses the workers and drops what they still say. False if some would not leave; the
  /// caller must then end with abandon().
  [[nodiscard]] bool disband();
  [[noreturn]] void abandon(int status);

 private:
  std::unique_ptr<Hub> hub_;
  std::shared_ptr<const std::string> setup_;
  std::vector<bool> present_;
  std::size_t present_count_ = 0;
  std::optional<double> dismissed_at_;
  bool in_haste_ = false;
};

}  // namespace dcsweep
