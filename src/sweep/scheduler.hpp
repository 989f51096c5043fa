// Which worker gets which tasks next. It knows no MPI, no clock and no file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <queue>
#include <span>
#include <utility>
#include <vector>

namespace dcsweep {

/// Hands out the longest tasks first. A worker keeps the tasks of an instance that it has built,
/// until another has nothing else to do. Short tasks go out in batches.
class Scheduler {
 public:
  using Index = std::uint32_t;

  struct Item {
    /// Only the ratios matter: observe() finds the scale.
    double expected_seconds = 0;
    /// Neighbours with the same number share an instance.
    std::uint32_t instance = 0;
    /// Goes ahead of the rest, as it has a checkpoint.
    bool begun = false;
    /// Counts as handed out already.
    bool withheld = false;
  };

  /// How long a batch should take. A message then costs a worker a few per cent at most.
  static constexpr double kBatchSeconds = 0.05;
  /// A batch that takes this long was misjudged, and its worker gives back the rest of it.
  static constexpr double kOverdueSeconds = 4 * kBatchSeconds;
  static constexpr std::size_t kMostInBatch = 4096;

  Scheduler(std::vector<Item> items, std::size_t workers);

  /// Indices into the items, to run in this order. Empty only if no task is left for anybody.
  std::vector<Index> next(std::size_t worker);

  /// Takes back tasks from next() that the worker will not run.
  void give_back(std::size_t worker, std::span<const Index> tasks);

  /// A task is finished, and kept its worker busy for `seconds`.
  void observe(Index task, double seconds);

  [[nodiscard]] std::size_t unfinished() const { return unfinished_; }

  /// A forecast for all unfinished tasks on all workers; NaN before the first observation.
  [[nodiscard]] double seconds_left() const;

 private:
  /// Tasks of one instance, longest first: a range of `order_` that shrinks from the front.
  struct Group {
    std::size_t begin = 0;
    std::size_t end = 0;
    [[nodiscard]] bool empty() const { return begin == end; }
  };

  struct Worker {
    std::size_t group = 0;
    /// Doubles with each full batch, so that a wrong estimate is found out on a small one.
    std::size_t batch_limit = 1;
  };

  /// Seconds taken for each second expected.
  struct Calibration {
    double took = 0;
    double expected = 0;
    [[nodiscard]] double ratio() const { return took / expected; }
  };

  std::vector<std::size_t> make_groups(std::size_t first);
  [[nodiscard]] double first_cost(std::size_t group) const;
  [[nodiscard]] double batch_budget() const;
  bool find_work(Worker& worker, double room);
  bool steal(Worker& worker);

  std::vector<Item> items_;
  std::vector<Worker> workers_;
  std::vector<Index> order_;
  /// The first is empty, and belongs to the workers that have no other.
  std::vector<Group> groups_{Group{}};
  std::deque<std::size_t> unclaimed_;
  /// Claimed groups by the cost of their next task, which may since have fallen.
  std::priority_queue<std::pair<double, std::size_t>> claimed_;
  std::size_t unfinished_;
  double unassigned_cost_ = 0;
  double unfinished_cost_ = 0;
  Calibration recent_;
  Calibration overall_;
};

}  // namespace dcsweep
