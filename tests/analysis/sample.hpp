// Small stores with chosen numbers.
#pragma once

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <vector>

#include "analysis/data/dataset.hpp"

namespace dcsweep::test {

class Sample {
 public:
  Sample() {
    std::string name = std::filesystem::temp_directory_path() / "dcsweep-analysis-XXXXXX";
    folder_ = mkdtemp(name.data());
  }
  Sample(const Sample&) = delete;
  Sample& operator=(const Sample&) = delete;
  ~Sample() { std::filesystem::remove_all(folder_); }

  /// A converged run whose iterations, seconds and LMO calls are all `cost`.
  Run& add(const std::string& variant, std::uint64_t seed, std::int64_t cost) {
    Run& run = results.emplace_back().run;
    run.task_id = {1, ++tasks_};
    run.set = run.family = "quadratic";
    run.instance = run.content = "quadratic-10";
    run.n = 10;
    run.seed = run.start_seed = seed;
    run.variant = run.signature = variant;
    run.status = Status::converged;
    run.iterations = run.lmo_calls = cost;
    run.seconds = static_cast<double>(cost);
    run.objective = 0;
    return run;
  }

  /// Moves the runs so far into a store of their own.
  void close_store() {
    paths_.push_back(folder_ / (std::to_string(paths_.size()) + ".h5"));
    for (Result& result : results) {
      const std::uint64_t start_seed = result.run.start_seed;
      if (std::isnan(result.run.value)) complete_format_1(result.run);
      result.run.start_seed = start_seed;
    }
    write_store(paths_.back(), results, origins);
    results.clear();
  }

  analysis::Dataset& load() {
    close_store();
    return data_ = analysis::load_dataset(paths_);
  }

  std::vector<Result> results;
  std::vector<Origin> origins{Origin{}};

 private:
  std::filesystem::path folder_;
  std::vector<std::filesystem::path> paths_;
  std::uint64_t tasks_ = 0;
  analysis::Dataset data_;
};

}  // namespace dcsweep::test
