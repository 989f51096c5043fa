#include "sweep/crew.hpp"

#include <cstdio>
#include <cstdlib>

#include "sweep/machine.hpp"
#include "sweep/signals.hpp"

namespace dcsweep {
namespace {

constexpr double kHastySeconds = 3;
constexpr double kPatientSeconds = 30;

std::shared_ptr<const std::string> shared_bytes(message::Message message) {
  return std::make_shared<const std::string>(message::encode(std::move(message)));
}

}  // namespace

std::size_t Crew::start(std::size_t tasks, message::Setup setup) {
  setup.siblings = hub_->siblings();
  setup_ = shared_bytes(std::move(setup));
  present_count_ = hub_->start(tasks);
  present_.assign(present_count_, true);
  for (std::size_t worker = 0; worker < present_.size(); ++worker) hub_->send(worker, setup_);
  return present_.size();
}

void Crew::replace(std::size_t worker) {
  hub_->replace(worker);
  present_[worker] = true;
  ++present_count_;
  hub_->send(worker, setup_);
}

void Crew::send(std::size_t worker, message::Batch batch) {
  hub_->send(worker, shared_bytes(std::move(batch)));
}

std::optional<Crew::Event> Crew::receive(double seconds) {
  const std::optional<Hub::Event> arrival = hub_->receive(seconds);
  if (!arrival || !present_[arrival->worker]) return std::nullopt;
  Event event{arrival->worker, std::nullopt};
  if (arrival->bytes) event.message = message::decode(*arrival->bytes);
  if (!event.message || std::holds_alternative<message::Goodbye>(*event.message)) {
    present_[event.worker] = false;
    --present_count_;
  }
  return event;
}

void Crew::dismiss() {
  if (dismissed()) return;
  dismissed_at_ = seconds_elapsed();
  if (present_.empty()) {
    // A launcher's ranks wait for word even if there never was work for them.
    present_count_ = hub_->start(0);
    present_.assign(present_count_, true);
  }
  const auto finish = shared_bytes(message::Finish{});
  for (std::size_t worker = 0; worker < present_.size(); ++worker) {
    if (present_[worker]) hub_->send(worker, finish);
  }
}

void Crew::dismiss_in_haste() {
  in_haste_ = true;
  dismiss();
}

bool Crew::gone_or_overdue() const {
  const double grace = in_haste_ || stop_signal() != 0 ? kHastySeconds : kPatientSeconds;
  return dismissed() && (present_count_ == 0 || seconds_elapsed() > *dismissed_at_ + grace);
}

bool Crew::disband() {
  dismiss();
  while (!gone_or_overdue()) receive(0.05);
  // Those who were late may have left since.
  while (present_count_ > 0 && receive(0)) continue;
  return present_count_ == 0;
}

void Crew::abandon(int status) {
  std::fflush(nullptr);
  hub_->abort(status);
  std::_Exit(status);
}

}  // namespace dcsweep
