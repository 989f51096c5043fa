#include "analysis/data/copies.hpp"

#include <fmt/format.h>

#include <map>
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

  void add_answer(const Record& run) {
    if (run.status == Status::failed || run.status == Status::time_limit) return;
    const Record& other = *answers.try_emplace({run.variant, run.conditions}, &run).first->second;
    if (other.problem == run.problem) return;
    const bool same = other.objective == run.objective &&
                      other.costs.front() == run.costs.front() &&
                      other.costs.back() == run.costs.back();
    (same ? agree : differ) = true;
  }
};

/// A user's generator may ignore the seed, and a user's `x0` may be drawn from it, so there only
/// the answers can tell.
bool may_ignore_seed(const Problem& problem) {
  return problem.start != "random" && (problem.from_file || is_users_family(problem.content));
}

}  // namespace

void join_copies(Dataset& data) {
  std::map<std::pair<std::string_view, std::string_view>, SeedGroup> groups;
  std::vector<SeedGroup*> group_of(data.problems.size());
  for (std::uint32_t index = 0; index < data.problems.size(); ++index) {
    const Problem& problem = data.problems[index];
    if (!may_ignore_seed(problem)) continue;
    SeedGroup& group =
        groups.try_emplace({problem.content, problem.start}, SeedGroup{index}).first->second;
    if (problem.seed < data.problems[group.first].seed) group.first = index;
    group_of[index] = &group;
  }
  for (const Record& run : data.records) {
    if (group_of[run.problem] != nullptr) group_of[run.problem]->add_answer(run);
  }

  std::size_t copies = 0;
  const Problem* example = nullptr;
  for (Record& run : data.records) {
    const SeedGroup* group = group_of[run.problem];
    if (group == nullptr || group->first == run.problem) continue;
    Problem& first = data.problems[group->first];
    if (is_users_family(first.content) && (group->differ || !group->agree)) continue;
    first.any_seed = true;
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
