// The workers as the master sees them: who is there, who has gone silent, and how they are sent
// home.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "sweep/messages.hpp"
#include "sweep/transport.hpp"

namespace dcsweep {

class Crew {
 public:
  struct Event {
    std::size_t worker = 0;
    std::variant<message::Hello, message::Report, Death> content;
  };

  /// All times are by now().
  struct Member {
    enum class State : std::uint8_t { starting, present, written_off, gone };

    State state = State::starting;
    /// Empty until its first Hello.
    std::string host;
    double heard_at = 0;
    message::Pulse pulse;
    /// When it began the pulse's task, ended building it, and last took a step.
    double task_since = 0, solving_since = 0, stepped_at = 0;
  };

  explicit Crew(std::unique_ptr<Hub> hub) : hub_(std::move(hub)) {}

  /// Starts workers for that many tasks, and returns their number. Each gets the setup.
  std::size_t start(std::size_t tasks, message::Setup setup);
  void replace(std::size_t worker);
  /// Kills it. Nothing more is heard of it but its Death, so no result comes late.
  void write_off(std::size_t worker);
  /// Tells it to save and leave.
  void send_home(std::size_t worker);

  void send(std::size_t worker, message::Batch batch);
  std::optional<Event> receive(double seconds);

  [[nodiscard]] Hub::Kind kind() const { return hub_->kind(); }
  [[nodiscard]] const Member& operator[](std::size_t worker) const { return members_[worker]; }
  /// As in "rank 3 on n12".
  [[nodiscard]] std::string describe(std::size_t worker) const;
  /// Seconds for which the master has been listening. It stands still while the job is suspended.
  [[nodiscard]] double now() const { return now_; }

  /// Tells all workers to save and leave. Their last reports still come through receive().
  void dismiss();
  /// The same for a stop, with the `margin` that is left before the job is killed, if known.
  void dismiss_in_haste(std::optional<double> margin);
  [[nodiscard]] bool dismissed() const { return dismissed_at_.has_value(); }
  /// By seconds_elapsed().
  [[nodiscard]] std::optional<double> dismissed_at() const { return dismissed_at_; }
  /// Whether all have left, or had their time to: building an instance cannot be interrupted.
  [[nodiscard]] bool gone_or_overdue() const;

  /// Dismisses the workers and drops what they still say. False if some could not be ended; the
  /// caller must then end with abandon().
  [[nodiscard]] bool disband();
  [[noreturn]] void abandon(int status);

 private:
  void note(Member& member, const message::Pulse& pulse) const;
  [[nodiscard]] double patience_with(const Member& member) const;

  std::unique_ptr<Hub> hub_;
  SharedBytes setup_;
  std::vector<Member> members_;
  double now_ = 0;
  double listened_at_ = 0;
  std::optional<double> dismissed_at_;
  std::optional<double> margin_;
  bool in_haste_ = false;
};

}  // namespace dcsweep
