// How a caller interrupts a run and picks it up again.
#pragma once

#include <functional>
#include <string>
#include <string_view>

namespace dcsweep {

/// A checkpoint is opaque bytes with the whole state of a run, its trace and its time so far. It
/// can be taken between any two steps, and taking it does not change the answer.
struct Control {
  /// Polled about once a millisecond (or once a step if steps take longer), on the calling thread.
  std::function<bool()> should_stop;
  /// Called every `checkpoint_seconds`, and once more on stopping.
  std::function<void(std::string checkpoint)> save;
  double checkpoint_seconds = 60;
  /// A checkpoint of the same task, or empty. One of another layout is ignored: the run restarts.
  std::string_view resume_from;
};

}  // namespace dcsweep
