// Progress on stderr: a bar on a terminal, and in a log plain lines that grow rarer.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace dcsweep {

class Progress {
 public:
  explicit Progress(std::size_t total);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { clear(); }

  /// Cheap unless it is time to print. `finished` includes `failed`; `seconds_left` may be NaN.
  void update(std::size_t finished, std::size_t failed, double seconds_left);

  /// Prints a line of its own.
  void say(std::string_view line);

  /// Takes the bar off the terminal, until the next update.
  void clear();

 private:
  std::size_t total_;
  bool on_terminal_;
  bool bar_shown_ = false;
  double started_;
  double next_print_;
};

/// "1 task", "2 tasks".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace dcsweep
