// Drives the real scheduler with simulated workers, and task times drawn from a real store.
//
//   simulate STORE WORKERS TASKS SLOWDOWN MESSAGE_SECONDS RESULT_SECONDS
//
// The master serves one report at a time: the scheduler's own time, measured here, plus the given
// costs of a message and of each result in it. Prints one JSON object.
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <map>
#include <numeric>
#include <random>
#include <span>
#include <string>

#include "store/store.hpp"
#include "sweep/scheduler.hpp"

namespace dcsweep {
namespace {

/// One way, with the naps of a rank that polls.
constexpr double kLatency = 500e-6;

struct Workload {
  std::vector<Scheduler::Item> items;
  std::vector<double> seconds;
};

/// Draws whole instances with their variants. The scheduler sees only the estimates that the real
/// sweep had, not the measured times.
Workload draw(const Store& store, std::size_t tasks, double slowdown) {
  const Plan plan = store.plan();
  std::map<std::pair<std::string, std::uint64_t>, Workload> by_instance;
  store.for_each_run([&](std::size_t, const Run& run) {
    const auto planned = std::ranges::lower_bound(plan, run.task_id, {}, &PlannedTask::task_id);
    if (planned == plan.end() || planned->task_id != run.task_id) return;
    Workload& instance = by_instance[{run.content, run.seed}];
    instance.items.push_back({planned->expected_seconds * slowdown});
    instance.seconds.push_back(run.seconds * slowdown);
  });
  if (by_instance.empty()) throw InputError("the store has no finished task");
  std::vector<const Workload*> instances;
  instances.reserve(by_instance.size());
  for (const auto& [key, instance] : by_instance) instances.push_back(&instance);

  Workload drawn;
  std::mt19937_64 random(1);
  for (std::uint32_t number = 0; drawn.items.size() < tasks; ++number) {
    const Workload& instance = *instances[random() % instances.size()];
    for (const auto& item : instance.items) drawn.items.push_back({item.expected_seconds, number});
    drawn.seconds.insert(drawn.seconds.end(), instance.seconds.begin(), instance.seconds.end());
  }
  return drawn;
}

class Simulation {
 public:
  Simulation(Workload workload, std::size_t workers, double message_cost, double result_cost)
      : seconds_(std::move(workload.seconds)),
        scheduler_(std::move(workload.items), workers),
        workers_(workers),
        message_cost_(message_cost),
        result_cost_(result_cost) {}

  void run() {
    for (std::size_t worker = 0; worker < workers_; ++worker) arrivals_.insert({0, {worker}});
    while (!arrivals_.empty()) {
      const auto arrival = arrivals_.extract(arrivals_.begin());
      now_ = std::max(now_, arrival.key());
      serve(arrival.mapped());
    }
    if (scheduler_.unfinished() > 0) throw std::logic_error("the scheduler lost tasks");
  }

  void print() const {
    const double total = std::accumulate(seconds_.begin(), seconds_.end(), 0.0);
    const double bound =
        std::max(total / static_cast<double>(workers_), std::ranges::max(seconds_));
    fmt::print(R"({{"tasks":{},"mean":{},"makespan":{},"bound":{},"master_busy":{},"reports":{}}})"
               "\n",
               seconds_.size(), total / static_cast<double>(seconds_.size()), now_, bound,
               busy_ / now_, reports_);
  }

 private:
  struct Report {
    std::size_t worker = 0;
    std::vector<Scheduler::Index> finished{}, given_back{};
    bool busy = false;
  };

  void spend(double seconds) {
    now_ += seconds;
    busy_ += seconds;
  }

  void timed(const auto& call) {
    const auto start = std::chrono::steady_clock::now();
    call();
    spend(std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }

  void serve(const Report& report) {
    ++reports_;
    spend(message_cost_);
    timed([&] {
      for (const auto task : report.finished) scheduler_.observe(task, seconds_[task]);
      scheduler_.give_back(report.worker, report.given_back);
    });
    if (!report.busy) idle_.push_back(report.worker);
    while (!idle_.empty()) {
      std::vector<Scheduler::Index> batch;
      timed([&] { batch = scheduler_.next(idle_.back()); });
      if (batch.empty()) break;
      spend(message_cost_);
      work(idle_.back(), batch);
      idle_.pop_back();
    }
    spend(result_cost_ * static_cast<double>(report.finished.size()));
  }

  /// As a real worker does, this gives back the rest of a batch once it is overdue.
  void work(std::size_t worker, std::span<const Scheduler::Index> batch) {
    const double start = now_ + kLatency;
    double elapsed = 0;
    Report report{worker};
    for (std::size_t k = 0; k < batch.size(); ++k) {
      elapsed += seconds_[batch[k]];
      const bool overdue = elapsed > Scheduler::kOverdueSeconds;
      if (overdue && batch.size() > 1) {
        report.given_back.assign(batch.begin() + k + 1, batch.end());
        report.busy = true;
        arrivals_.emplace(start + Scheduler::kOverdueSeconds + kLatency, report);
        report = {worker};
      }
      report.finished.push_back(batch[k]);
      if (overdue) break;
    }
    arrivals_.emplace(start + elapsed + kLatency, report);
  }

  std::vector<double> seconds_;
  Scheduler scheduler_;
  std::size_t workers_;
  double message_cost_;
  double result_cost_;
  std::multimap<double, Report> arrivals_;
  std::vector<std::size_t> idle_;
  double now_ = 0;
  double busy_ = 0;
  std::size_t reports_ = 0;
};

}  // namespace
}  // namespace dcsweep

int main(int argc, char** argv) {
  using namespace dcsweep;
  if (argc != 7) {
    fmt::print(stderr, "usage: simulate STORE WORKERS TASKS SLOWDOWN MESSAGE_S RESULT_S\n");
    return 2;
  }
  Simulation simulation(draw(Store(argv[1]), std::stoul(argv[3]), std::stod(argv[4])),
                        std::stoul(argv[2]), std::stod(argv[5]), std::stod(argv[6]));
  simulation.run();
  simulation.print();
}
