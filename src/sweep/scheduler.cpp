#include "sweep/scheduler.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <tuple>

namespace dcsweep {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

// No task is free, and the sums of costs must stay finite and exact enough to subtract from.
constexpr double kLeastCost = 5e-6;
constexpr double kMostCost = 1e7;

}  // namespace

Scheduler::Scheduler(std::vector<Item> items, std::size_t workers)
    : items_(std::move(items)), workers_(workers), unfinished_(items_.size()) {
  order_.reserve(items_.size());
  for (Index task = 0; task < items_.size(); ++task) {
    double& cost = items_[task].expected_seconds;
    cost = std::isnan(cost) ? kMostCost : std::clamp(cost, kLeastCost, kMostCost);
    unfinished_cost_ += cost;
    if (items_[task].withheld) continue;
    unassigned_cost_ += cost;
    order_.push_back(task);
  }

  std::vector<std::size_t> groups = make_groups(0);
  std::ranges::stable_sort(groups, std::greater(), [&](std::size_t group) {
    return std::pair(items_[order_[groups_[group].begin]].begun, first_cost(group));
  });
  unclaimed_.assign(groups.begin(), groups.end());
}

/// Groups the tasks in `order_` from `first` on.
std::vector<std::size_t> Scheduler::make_groups(std::size_t first) {
  const double fair_share = unfinished_cost_ / static_cast<double>(workers_.size());
  std::vector<std::size_t> made;
  while (first < order_.size()) {
    const std::uint32_t instance = items_[order_[first]].instance;
    std::size_t end = first;
    double cost = 0;
    while (end < order_.size() && items_[order_[end]].instance == instance) {
      cost += items_[order_[end++]].expected_seconds;
    }
    std::sort(order_.data() + first, order_.data() + end, [&](Index a, Index b) {
      return std::tie(items_[b].begun, items_[b].expected_seconds, a) <
             std::tie(items_[a].begun, items_[a].expected_seconds, b);
    });
    // One worker would still be at such a group when the others ran out of work.
    const bool too_large = workers_.size() > 1 && cost > fair_share;
    for (const std::size_t step = too_large ? 1 : end - first; first < end; first += step) {
      made.push_back(groups_.size());
      groups_.push_back({first, first + step});
    }
  }
  return made;
}

double Scheduler::first_cost(std::size_t group) const {
  return items_[order_[groups_[group].begin]].expected_seconds;
}

/// In expected seconds. Batches shrink towards the end, so that the workers finish together.
double Scheduler::batch_budget() const {
  const double by_time = recent_.took > 0 ? kBatchSeconds / recent_.ratio() : 0;
  return std::min(by_time, unassigned_cost_ / (2 * static_cast<double>(workers_.size())));
}

std::vector<Scheduler::Index> Scheduler::next(std::size_t worker_index) {
  Worker& worker = workers_[worker_index];
  const std::size_t old_group = worker.group;
  std::vector<Index> batch;
  double budget = batch_budget();
  while (
      batch.size() < worker.batch_limit &&
      (batch.empty() ? find_work(worker, kInfinity) || steal(worker) : find_work(worker, budget))) {
    const double cost = first_cost(worker.group);
    budget -= cost;
    unassigned_cost_ -= cost;
    batch.push_back(order_[groups_[worker.group].begin++]);
  }
  if (worker.group != old_group && !groups_[worker.group].empty()) {
    claimed_.emplace(first_cost(worker.group), worker.group);
  }
  if (batch.size() == worker.batch_limit) {
    worker.batch_limit = std::min(2 * worker.batch_limit, kMostInBatch);
  }
  return batch;
}

/// Whether the worker has, or could claim, a group whose next task fits into `room`.
bool Scheduler::find_work(Worker& worker, double room) {
  if (!groups_[worker.group].empty()) return first_cost(worker.group) <= room;
  if (unclaimed_.empty() || first_cost(unclaimed_.front()) > room) return false;
  worker.group = unclaimed_.front();
  unclaimed_.pop_front();
  return true;
}

/// Joins the worker that has the longest task still waiting.
bool Scheduler::steal(Worker& worker) {
  while (!claimed_.empty()) {
    const auto [cost, group] = claimed_.top();
    claimed_.pop();
    if (groups_[group].empty()) continue;
    if (first_cost(group) == cost) {
      worker.group = group;
      return true;
    }
    claimed_.emplace(first_cost(group), group);
  }
  return false;
}

void Scheduler::give_back(std::size_t worker, std::span<const Index> tasks) {
  if (tasks.empty()) return;
  workers_[worker].batch_limit = 1;
  for (const Index task : tasks) unassigned_cost_ += items_[task].expected_seconds;
  order_.insert(order_.end(), tasks.begin(), tasks.end());
  const std::vector<std::size_t> groups = make_groups(order_.size() - tasks.size());
  unclaimed_.insert(unclaimed_.begin(), groups.begin(), groups.end());
}

void Scheduler::observe(Index task, double seconds) {
  constexpr double kMemory = 0.95;
  const double expected = items_[task].expected_seconds;
  --unfinished_;
  unfinished_cost_ -= expected;
  // A resumed task took only a part of its time here.
  if (items_[task].begun) return;
  overall_ = {overall_.took + seconds, overall_.expected + expected};
  // Each task has the same weight, or the long ones of a while ago would outvote the present.
  recent_ = {kMemory * recent_.took + seconds / expected, kMemory * recent_.expected + 1};
}

double Scheduler::seconds_left() const {
  const std::size_t busy = std::clamp<std::size_t>(unfinished_, 1, workers_.size());
  return std::max(0.0, unfinished_cost_) * overall_.ratio() / static_cast<double>(busy);
}

}  // namespace dcsweep
