#include "analysis/data/copies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <tuple>
#include <utility>

#include "base/text.hpp"

namespace dcsweep::analysis {
namespace {

/// The runs of one instance from one start.
struct SeedGroup {
  /// The problem with the least seed.
  std::uint32_t first = 0;
  /// Whether any two seeds gave the same answer, and whether any two gave different ones.
  bool agree = false, differ = false;
  std::map<std::pair<std::uint32_t, std::uint32_t>, const Record*> answers{};

  void add_answer(const Dataset& data, const Record& run) {
    if (run.status == Status::failed || run.status == Status::time_limit) return;
    const Record& other = *answers.try_emplace({run.variant, run.conditions}, &run).first->second;
    if (other.problem == run.problem) return;
    const bool same = data.measure(kObjective, other) == data.measure(kObjective, run) &&
                      other.costs.front() == run.costs.front() &&
                      other.costs.back() == run.costs.back();
    (same ? agree : differ) = true;
  }
};

bool has_fixed_start(const Problem& problem) {
  return problem.start != "random" && !problem.searched;
}

/// A user's generator may ignore the seed, and a user's `x0` may be drawn from it.
bool may_ignore_seed(const Problem& problem) { return !problem.seeded || problem.of_user; }

/// Elsewhere only the answers can tell.
bool surely_ignores_seeds(const Problem& problem) {
  return !problem.seeded && has_fixed_start(problem) && !problem.of_user;
}

}  // namespace

void join_copies(Dataset& data) {
  std::map<std::tuple<std::string_view, std::string_view, std::uint64_t, std::uint64_t>, SeedGroup>
      groups;
  std::vector<SeedGroup*> group_of(data.problems.size());
  const auto seeds = [](const Problem& p) { return std::pair(p.seed, p.start_seed); };
  const bool start_seeds =
      std::ranges::any_of(data.problems, [](const Problem& p) { return p.start_seed != p.seed; });
  for (std::uint32_t index = 0; index < data.problems.size(); ++index) {
    const Problem& problem = data.problems[index];
    const bool fixed = has_fixed_start(problem), seedless = may_ignore_seed(problem);
    if (!(fixed && seedless) && !(start_seeds && (fixed || seedless))) continue;
    SeedGroup& group =
        groups
            .try_emplace({problem.content, problem.start, seedless ? 0 : problem.seed,
                          fixed ? 0 : problem.start_seed},
                         SeedGroup{index})
            .first->second;
    if (seeds(problem) < seeds(data.problems[group.first])) group.first = index;
    group_of[index] = &group;
  }
  for (const Record& run : data.records) {
    if (group_of[run.problem] != nullptr) group_of[run.problem]->add_answer(data, run);
  }

  std::size_t copies = 0;
  const Problem* example = nullptr;
  for (Record& run : data.records) {
    const SeedGroup* group = group_of[run.problem];
    if (group == nullptr || group->first == run.problem) continue;
    Problem& first = data.problems[group->first];
    if (!surely_ignores_seeds(first) && (group->differ || !group->agree)) continue;
    first.any_seed = may_ignore_seed(first);
    run.problem = group->first;
    example = &first;
    ++copies;
  }
  if (example == nullptr) return;
  data.warnings.push_back(
      fmt::format("{} runs differ from others only in a seed that changes nothing, as on {} from "
                  "the start {}; such copies count once",
                  copies, quote(example->instance), quote(example->start)));
}

}  // namespace dcsweep::analysis
