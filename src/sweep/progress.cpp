#include "sweep/progress.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "base/numbers.hpp"
#include "sweep/machine.hpp"

namespace dcsweep {
namespace {

/// A log that cannot be written is no reason to stop a sweep, so this does not throw.
void print(const std::string& text) { std::fputs(text.c_str(), stderr); }

std::size_t terminal_width() {
  winsize size{};
  return ::ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

}  // namespace

Progress::Progress(std::size_t total)
    : total_(total),
      on_terminal_(::isatty(STDERR_FILENO) == 1),
      started_(seconds_elapsed()),
      next_print_(started_ + (on_terminal_ ? 0 : 2)) {}

void Progress::update(std::size_t finished, std::size_t failed, double seconds_left) {
  const double now = seconds_elapsed();
  if (now < next_print_) return;
  next_print_ = now + (on_terminal_ ? 0.2 : std::clamp(now - started_, 2.0, 300.0));

  std::string text = fmt::format("{} of {} finished", finished, counted(total_, "task"));
  if (failed > 0) text += fmt::format(", {} failed", failed);
  if (std::isfinite(seconds_left)) {
    text += fmt::format(", about {} left", format_duration(std::ceil(seconds_left)));
  }
  if (!on_terminal_) return print(fmt::format("[{}] {}\n", format_duration(now), text));

  constexpr std::size_t kBarWidth = 24;
  const std::string bar(kBarWidth * finished / std::max<std::size_t>(total_, 1), '#');
  text = fmt::format("[{:.<{}}] {}", bar, kBarWidth, text).substr(0, terminal_width() - 1);
  print("\r" + text + "\x1b[K");
  bar_shown_ = true;
}

void Progress::say(std::string_view line) {
  clear();
  print(std::string(line) + "\n");
}

void Progress::clear() {
  if (bar_shown_) print("\r\x1b[K");
  bar_shown_ = false;
}

std::string counted(std::size_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

}  // namespace dcsweep
