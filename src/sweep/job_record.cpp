#include "sweep/job_record.hpp"

#include <algorithm>
#include <chrono>
#include <set>
#include <tuple>

#include "store/variant_details.hpp"
#include "sweep/result.hpp"

namespace dcsweep {

JobText job_text(const Job& job) {
  JobText text{job.file.string(), job.text};
  for (const Plugin& plugin : job.plugins) text.sources.push_back({plugin.file, plugin.text});
  std::set<std::string> lists;
  for (const JobSet& set : job.sets) {
    ListedSet& listed = text.sets.emplace_back(ListedSet{set.name, {}});
    for (const std::uint32_t index : set.variants) {
      listed.variants += signature(job.variants[index].variant) + "\n";
      lists.insert(versions_of(job.variants[index].variant, 0));
    }
  }
  for (const JobInstance& instance : job.instances) lists.insert(instance.info.versions);
  Settings used;
  for (const std::string& list : lists) used.merge(parse_settings_text(list));
  text.versions = settings_text(used);
  text.texts = texts_of(text.versions, job.digests);
  return text;
}

double next_timestamp(const Store& store) {
  constexpr double kLeastStep = 1e-3;
  double next =
      std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
  for (const Origin& origin : store.origins()) next = std::max(next, origin.timestamp + kLeastStep);
  return next;
}

bool is_last_job(const JobText& job, const Store& store) {
  const std::vector<std::size_t> jobs = jobs_by_recency(store);
  if (jobs.empty() || !job.accepted.empty()) return false;
  const JobText& last = store.jobs()[jobs.front()];
  return std::tie(last.sets, last.versions, last.texts) ==
         std::tie(job.sets, job.versions, job.texts);
}

}  // namespace dcsweep
