// A run's clocks, and when they ask it to pause.
#pragma once

#include <chrono>

#include "methods/control.hpp"

namespace dcsweep {

class Archive;

class Watch {
 public:
  Watch(double time_limit, const Control& control);

  /// Leaves the time so far uncounted.
  void restart();

  /// Cheap enough for every step: it reads the clock only a few times a millisecond.
  void tick() {
    if (--countdown_ <= 0) look();
  }

  /// Reads the clock now, and polls the caller if that is due.
  void look();

  bool out_of_time() const { return out_of_time_; }
  bool told_to_stop() const { return told_to_stop_; }
  /// Whether a checkpoint is due, as it is on stopping.
  bool wants_checkpoint() const { return checkpoint_due_; }
  void save(std::string checkpoint);
  /// Whether a call of the control is under way, or has thrown.
  bool is_in_control() const { return in_control_; }

  /// Both include the time before a checkpoint was loaded.
  double seconds() const;
  double cpu_seconds() const;

  void transfer(Archive& archive);

 private:
  double time_limit_;
  const Control& control_;
  std::chrono::steady_clock::time_point began_;
  double cpu_began_;
  double earlier_ = 0;
  double cpu_earlier_ = 0;

  int stride_ = 1;
  int countdown_ = 1;
  double last_look_ = 0;
  double last_poll_ = 0;
  double last_checkpoint_ = 0;
  bool out_of_time_ = false;
  bool told_to_stop_ = false;
  bool checkpoint_due_ = false;
  bool in_control_ = false;
};

}  // namespace dcsweep
