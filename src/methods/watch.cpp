#include "methods/watch.hpp"

#include <algorithm>
#include <ctime>
#include <utility>

#include "numeric/archive.hpp"
#include "numeric/parallel.hpp"

namespace dcsweep {
namespace {

constexpr double kPollSeconds = 1e-3;
constexpr int kLongestStride = 64;
/// Reading the CPU clock is a system call, so that waits for restart().
constexpr double kNotBegun = -1;

/// On one thread, the process's clock would also count whatever else the process is doing.
double cpu_clock() {
  timespec now{};
  clock_gettime(thread_count() > 1 ? CLOCK_PROCESS_CPUTIME_ID : CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

}  // namespace

Watch::Watch(double time_limit, const Control& control)
    : time_limit_(time_limit),
      control_(control),
      began_(std::chrono::steady_clock::now()),
      cpu_began_(kNotBegun) {}

void Watch::restart() {
  began_ = std::chrono::steady_clock::now();
  cpu_began_ = cpu_clock();
}

void Watch::look() {
  const double now = seconds();
  const bool quick = now - last_look_ < kPollSeconds / 8 && control_.checkpoint_seconds > 0;
  stride_ = quick ? std::min(2 * stride_, kLongestStride) : std::max(stride_ / 4, 1);
  countdown_ = stride_;
  last_look_ = now;
  out_of_time_ = now >= time_limit_;
  if (control_.should_stop && !told_to_stop_ && now - last_poll_ >= kPollSeconds) {
    last_poll_ = now;
    in_control_ = true;
    told_to_stop_ = control_.should_stop();
    in_control_ = false;
  }
  checkpoint_due_ =
      control_.save && (told_to_stop_ || now - last_checkpoint_ >= control_.checkpoint_seconds);
}

void Watch::save(std::string checkpoint) {
  in_control_ = true;
  control_.save(std::move(checkpoint));
  in_control_ = checkpoint_due_ = false;
  last_checkpoint_ = seconds();
}

double Watch::seconds() const {
  return earlier_ +
         std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
}

double Watch::cpu_seconds() const {
  return cpu_began_ == kNotBegun ? 0 : cpu_earlier_ + (cpu_clock() - cpu_began_);
}

void Watch::transfer(Archive& archive) {
  double wall = seconds();
  double cpu = cpu_seconds();
  archive(wall, cpu);
  if (!archive.loading()) return;
  restart();
  earlier_ = last_look_ = last_poll_ = last_checkpoint_ = wall;
  cpu_earlier_ = cpu;
}

}  // namespace dcsweep
