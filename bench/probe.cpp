// Times parts of the solver that no command isolates. Matrices pass as raw doubles, row by row.
//
//   probe record QAP_FILE SKIP COUNT OUT   the gradients of COUNT oracle calls of a real run
//   probe assign FILE N WARM THREADS       seconds for each assignment, and their total cost
//   probe refine QAP_FILE                  for each permutation on stdin, as raw ints, its cost
//                                          after a search's tabu search
//   probe round FAMILY FILE [FILE]         for each point on stdin, its value once rounded and once
//                                          polished
#include <fmt/format.h>

#include <algorithm>
#include <chrono>
#include <cstdio>
#include <fstream>
#include <stdexcept>

#include "driver/task.hpp"
#include "families/catalog.hpp"
#include "families/qap/qap_answer.hpp"
#include "model/instance.hpp"
#include "numeric/parallel.hpp"
#include "numeric/random.hpp"
#include "regions/assignment/assignment.hpp"

namespace dcsweep {
namespace {

/// The median of as many calls as fit into a tenth of a second.
template <class Work>
double median_seconds(const Work& work) {
  using Clock = std::chrono::steady_clock;
  std::vector<double> seconds;
  for (double total = 0; total < 0.1; total += seconds.back()) {
    const Clock::time_point began = Clock::now();
    work();
    seconds.push_back(std::chrono::duration<double>(Clock::now() - began).count());
  }
  std::ranges::sort(seconds);
  return seconds[(seconds.size() - 1) / 2];
}

/// The Birkhoff polytope, showing what its oracle is asked.
class WatchedRegion final : public Region {
 public:
  WatchedRegion(std::size_t n, std::function<void(ConstSpan)> see)
      : region_(make_birkhoff(n)), see_(std::move(see)) {}

  void minimize(ConstSpan direction, Atom& vertex) override {
    see_(direction);
    region_->minimize(direction, vertex);
  }

  double violation(ConstSpan x) const override { return region_->violation(x); }

 private:
  std::unique_ptr<Region> region_;
  std::function<void(ConstSpan)> see_;
};

class WatchedInstance final : public Instance {
 public:
  WatchedInstance(const Instance& real, std::function<void(ConstSpan)> see)
      : Instance(real.info()), real_(real), see_(std::move(see)) {}

  std::unique_ptr<Region> region() const override {
    return std::make_unique<WatchedRegion>(info().n, see_);
  }
  std::size_t dimension() const override { return real_.dimension(); }
  std::vector<double> start(const std::string& name, std::uint64_t seed) const override {
    return real_.start(name, seed);
  }
  Function f() const override { return real_.f(); }
  Function g() const override { return real_.g(); }
  Evaluation evaluate(ConstSpan x) const override { return real_.evaluate(x); }
  std::unique_ptr<Objective> objective(Split split) const override {
    return real_.objective(split);
  }

 private:
  const Instance& real_;
  std::function<void(ConstSpan)> see_;
};

void record(const std::string& file, int skip, int count, const std::string& path) {
  InstanceSpec spec;
  spec.family = "qap";
  spec.file = file;
  const auto real = build(spec);
  std::ofstream out(path, std::ios::binary);
  const WatchedInstance instance(*real, [&](ConstSpan direction) {
    if (skip-- > 0 || count-- <= 0) return;
    out.write(reinterpret_cast<const char*>(direction.data()), direction.size_bytes());
  });
  Control control;
  control.should_stop = [&] { return count <= 0; };
  run_task(instance,
           {.variant = parse_variant("DCA-BPCG-WS-ES"),
            .limits = {.max_outer = 500},
            .start = "identity",
            .check = false},
           control);
  if (count > 0) throw std::runtime_error("the run ended too soon");
}

/// Warm, the first matrix only primes the solver. Each matrix is first copied to where the solver
/// reads it, outside the timing, as a run has just written its gradient too.
void assign(const std::string& file, std::size_t n, bool warm) {
  std::vector<double> matrices(std::filesystem::file_size(file) / sizeof(double));
  std::ifstream(file, std::ios::binary)
      .read(reinterpret_cast<char*>(matrices.data()), std::span(matrices).size_bytes());
  const std::size_t count = matrices.size() / (n * n);
  AlignedVector costs(n * n);
  std::vector<double> rounds;
  double total_cost = 0;
  median_seconds([&] {
    AssignmentSolver solver(n);
    std::chrono::duration<double> spent{};
    total_cost = 0;
    for (std::size_t k = 0; k < count; ++k) {
      for_stripes(most_threads_for(n), n, [&](std::size_t begin, std::size_t end) {
        std::copy_n(&matrices[(k * n + begin) * n], (end - begin) * n, &costs[begin * n]);
      });
      const auto began = std::chrono::steady_clock::now();
      if (!warm) solver = AssignmentSolver(n);
      const std::span<const int> columns = solver.solve(costs);
      if (warm && k == 0) continue;
      spent += std::chrono::steady_clock::now() - began;
      for (std::size_t i = 0; i < n; ++i) total_cost += costs[i * n + columns[i]];
    }
    rounds.push_back(spent.count() / static_cast<double>(count - (warm ? 1 : 0)));
  });
  std::ranges::sort(rounds);
  fmt::print("{} {}\n", rounds[(rounds.size() - 1) / 2], total_cost);
}

void refine_each(const std::string& file) {
  const QapData data = read_qap(file).data;
  const QapAnswer answer(data);
  Random random(1, Random::Stream::search, 0);
  Candidate given{std::vector<int>(data.n), {}};
  while (std::fread(given.items.data(), sizeof(int), data.n, stdin) == given.items.size()) {
    fmt::print("{}\n", answer.value(answer.refine(given, random, [] { return false; })));
    std::fflush(stdout);
  }
}

void round_each(const std::vector<std::string>& words) {
  InstanceSpec spec;
  spec.family = words[1];
  spec.file = words[2];
  if (words.size() > 3) spec.second_file = words[3];
  const auto instance = build(spec);
  const std::unique_ptr<Objective> objective = instance->objective(Split::none);
  const Discrete& discrete = *instance->discrete();
  std::vector<double> x(instance->dimension());
  while (std::fread(x.data(), sizeof(double), x.size(), stdin) == x.size()) {
    objective->move_to(x);
    const Candidate rounded = discrete.round(x, objective->gradient());
    fmt::print("{} {}\n", discrete.value(rounded),
               discrete.value(discrete.polish(rounded, [] { return false; })));
    std::fflush(stdout);
  }
}

void run(const std::vector<std::string>& words) {
  if (words.size() == 5 && words[0] == "record") {
    record(words[1], std::stoi(words[2]), std::stoi(words[3]), words[4]);
  } else if (words.size() == 5 && words[0] == "assign") {
    with_threads(std::stoi(words[4]),
                 [&] { assign(words[1], std::stoul(words[2]), words[3] == "1"); });
  } else if (words.size() == 2 && words[0] == "refine") {
    with_threads(1, [&] { refine_each(words[1]); });
  } else if (words.size() >= 3 && words[0] == "round") {
    with_threads(1, [&] { round_each(words); });
  } else {
    throw std::runtime_error("see the head of probe.cpp for its commands");
  }
}

}  // namespace
}  // namespace dcsweep

int main(int argc, char** argv) try {
  dcsweep::run({argv + 1, argv + argc});
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "probe: {}\n", error.what());
  return 1;
}
