#include "sweep/crew.hpp"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "base/warning.hpp"
#include "sweep/machine.hpp"
#include "sweep/signals.hpp"

namespace dcsweep {
namespace {

using State = Crew::Member::State;

constexpr double kHastySeconds = 3;
constexpr double kPatientSeconds = 30;
/// A longer pause between two calls of receive() was a suspension, or the master's own delay.
constexpr double kLongestPause = 0.25;

SharedBytes shared_bytes(message::Message message) {
  return std::make_shared<const std::string>(message::encode(std::move(message)));
}

}  // namespace

std::size_t Crew::start(std::size_t tasks, message::Setup setup) {
  setup.siblings = hub_->siblings();
  setup_ = shared_bytes(std::move(setup));
  members_.resize(hub_->start(tasks));
  for (std::size_t worker = 0; worker < members_.size(); ++worker) hub_->send(worker, setup_);
  return members_.size();
}

void Crew::replace(std::size_t worker) {
  hub_->replace(worker);
  members_[worker].state = State::starting;
  members_[worker].heard_at = now_;
  hub_->send(worker, setup_);
}

void Crew::write_off(std::size_t worker) {
  members_[worker].state = State::written_off;
  hub_->kill(worker);
}

void Crew::send_home(std::size_t worker) {
  if (members_[worker].state != State::gone) hub_->send(worker, shared_bytes(message::Finish{}));
}

void Crew::send(std::size_t worker, message::Batch batch) {
  note(members_[worker], {batch.entries.front().task.id, 0, Phase::building});
  members_[worker].task_since = now_;
  hub_->send(worker, shared_bytes(std::move(batch)));
}

void Crew::note(Member& member, const message::Pulse& pulse) const {
  const bool new_task = pulse.task != member.pulse.task;
  if (new_task) member.task_since = now_;
  if (new_task || member.pulse.phase < Phase::solving) member.solving_since = now_;
  if (pulse != member.pulse) member.stepped_at = now_;
  member.pulse = pulse;
}

std::optional<Crew::Event> Crew::receive(double seconds) {
  std::optional<Hub::Event> arrival = hub_->receive(seconds);
  const double before = std::exchange(listened_at_, seconds_elapsed());
  now_ += std::min(listened_at_ - before, kLongestPause);
  if (!arrival) return std::nullopt;

  Member& member = members_[arrival->worker];
  if (const auto* death = std::get_if<Death>(&arrival->content)) {
    member.state = State::gone;
    return Event{arrival->worker, *death};
  }
  if (member.state == State::written_off || member.state == State::gone) return std::nullopt;
  member.heard_at = now_;
  message::Message message = message::decode(std::get<std::string>(std::move(arrival->content)));
  if (auto* report = std::get_if<message::Report>(&message)) {
    return Event{arrival->worker, std::move(*report)};
  }
  if (const auto* hello = std::get_if<message::Hello>(&message)) {
    member.state = State::present;
    member.host = hello->host;
    return Event{arrival->worker, *hello};
  }
  note(member, std::get<message::Pulse>(message));
  return std::nullopt;
}

std::string Crew::describe(std::size_t worker) const {
  const std::string& host = members_[worker].host;
  return hub_->name(worker) + (host.empty() ? "" : " on " + host);
}

void Crew::dismiss() {
  if (dismissed()) return;
  dismissed_at_ = seconds_elapsed();
  for (std::size_t worker = 0; worker < members_.size(); ++worker) send_home(worker);
}

void Crew::dismiss_in_haste(std::optional<double> margin) {
  in_haste_ = true;
  margin_ = margin;
  dismiss();
}

/// Only a worker that lives and has something to save gets more than a few seconds.
double Crew::patience_with(const Member& member) const {
  if (member.state == State::starting && kind() == Hub::Kind::thread) return kHastySeconds;
  if (member.state != State::present) return 0;
  if (now_ - member.heard_at > kHastySeconds) return kHastySeconds;
  if (!in_haste_ && stop_signal() == 0) return kPatientSeconds;
  if (margin_ && member.pulse.phase != Phase::building) return std::max(*margin_, kHastySeconds);
  return member.pulse.phase == Phase::saving ? kPatientSeconds : kHastySeconds;
}

bool Crew::gone_or_overdue() const {
  if (!dismissed_at_) return false;
  const double waited = seconds_elapsed() - *dismissed_at_;
  return std::ranges::all_of(members_,
                             [&](const Member& member) { return waited >= patience_with(member); });
}

bool Crew::disband() {
  dismiss();
  while (!gone_or_overdue()) receive(0.05);
  // Those who were late may have left since.
  while (receive(0)) continue;
  const std::vector<std::size_t> staying = hub_->close(in_haste_ ? 1.5 : 5);
  if (kind() == Hub::Kind::ranks) {
    for (const std::size_t worker : staying) {
      warn((members_.empty() ? hub_->name(worker) : describe(worker)) +
           " does not answer, so MPI is aborted; this costs no result");
    }
  }
  return staying.empty();
}

void Crew::abandon(int status) {
  std::fflush(nullptr);
  hub_->abort(status);
  std::_Exit(status);
}

}  // namespace dcsweep
