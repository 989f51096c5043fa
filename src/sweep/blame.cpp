#include "sweep/blame.hpp"

#include <algorithm>
#include <utility>

namespace dcsweep {
namespace {

/// So many tasks in a row that fail on a host and succeed elsewhere make it a bad one.
constexpr int kConvictions = 3;
/// After so many mishaps in a row on a host, its suspects are worth trying at once.
constexpr int kLongStreak = 8;
/// A job whose tasks all fail proves no host good, and must not try each task on a hundred.
constexpr std::size_t kMostOpinions = 4;

}  // namespace

void Blame::set_hosts(Hosts hosts, bool more_may_come) {
  hosts_ = std::move(hosts);
  more_may_come_ = more_may_come;
}

bool Blame::has_untried_host(const Case& record) const {
  return more_may_come_ || !std::ranges::includes(record.hosts, hosts_);
}

bool Blame::failed(Index task, const std::string& host, bool unreadable) {
  end_try(task);
  ++streaks_[host].mishaps;
  Case& record = cases_[task];
  record.hosts.insert(host);
  record.unreadable = unreadable;
  const std::size_t opinions = record.hosts.size();
  const bool confirmed =
      !unreadable && (opinions >= kMostOpinions || (opinions > 1 && proven_.contains(host)));
  if (!confirmed && has_untried_host(record)) return give_back(task);
  cases_.erase(task);
  return false;
}

bool Blame::died(Index task, const std::string& host, int deaths) {
  end_try(task);
  ++streaks_[host].mishaps;
  if (deaths >= kMostDeaths) {
    cases_.erase(task);
    return false;
  }
  suspect(task, deaths, {host});
  return true;
}

void Blame::suspect(Index task, int deaths, Hosts hosts) {
  cases_[task].hosts.merge(hosts);
  cases_[task].deaths = deaths;
  give_back(task);
}

void Blame::forget(Index task) {
  end_try(task);
  cases_.erase(task);
}

Blame::Hosts Blame::succeeded(Index task, const std::string& host) {
  proven_.insert(host);
  streaks_.erase(host);
  const auto record = cases_.extract(task);
  if (!record) return {};
  end_try(task);
  Hosts bad;
  for (const std::string& other : record.mapped().hosts) {
    if (other == host || !hosts_.contains(other)) continue;
    Streak& streak = streaks_[other];
    ++streak.done_elsewhere;
    if (record.mapped().unreadable ||
        std::min(streak.done_elsewhere, streak.mishaps) >= kConvictions) {
      bad.insert(other);
    }
  }
  return bad;
}

bool Blame::is_urgent(const Case& record) const {
  return record.deaths == 0 || std::ranges::any_of(record.hosts, [&](const std::string& host) {
           const auto streak = streaks_.find(host);
           return streak != streaks_.end() && streak->second.mishaps >= kLongStreak;
         });
}

/// Two tasks that fit into a host's memory only one at a time must not fail each other.
bool Blame::suits(const Case& record, const std::string& host) const {
  if (record.last_chance() && last_chances_.contains(host)) return false;
  const bool first_death = record.deaths == 1 && !is_urgent(record);
  return first_death || !record.hosts.contains(host) || !has_untried_host(record);
}

std::optional<Blame::Index> Blame::next(const std::string& host, bool urgent) {
  const auto found = std::ranges::find_if(waiting_, [&](const auto& entry) {
    const Case& record = entry.first;
    return suits(record, host) && (!urgent || (is_urgent(record) && !record.hosts.contains(host)));
  });
  if (found == waiting_.end()) return std::nullopt;
  const Index task = found->second.front();
  if (found->first.last_chance()) last_chances_[host] = task;
  found->second.pop_front();
  if (found->second.empty()) waiting_.erase(found);
  return task;
}

bool Blame::give_back(Index task) {
  const auto record = cases_.find(task);
  if (record == cases_.end()) return false;
  end_try(task);
  waiting_[record->second].push_back(task);
  return true;
}

void Blame::end_try(Index task) {
  std::erase_if(last_chances_, [&](const auto& entry) { return entry.second == task; });
}

std::vector<Blame::Index> Blame::acquit_victims_of(const std::string& host) {
  std::vector<Index> victims;
  std::erase_if(waiting_, [&](const auto& entry) {
    if (entry.first.hosts != Hosts{host}) return false;
    victims.insert(victims.end(), entry.second.begin(), entry.second.end());
    return true;
  });
  for (const Index task : victims) cases_.erase(task);
  std::ranges::sort(victims);
  return victims;
}

}  // namespace dcsweep
