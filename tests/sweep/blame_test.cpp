#include "sweep/blame.hpp"

#include <boost/test/unit_test.hpp>
#include <random>

#include "sweep/lookout.hpp"

namespace dcsweep::test {

BOOST_AUTO_TEST_SUITE(blame)

BOOST_AUTO_TEST_CASE(only_bad_tasks_fail_and_only_bad_hosts_are_retired) {
  std::mt19937 random(5);
  for (int trial = 0; trial < 300; ++trial) {
    Blame::Hosts hosts{"good 1", "good 2", "bad 1"};
    if (trial % 2 == 0) hosts.insert("bad 2");
    const int way = trial % 3;  // Mishaps are unreadable files, other failures, or deaths.
    const auto is_bad = [](Blame::Index task) { return task % 17 == 3; };
    Blame blame;
    blame.set_hosts(hosts, false);
    std::deque<Blame::Index> fresh;
    for (Blame::Index task = 0; task < 100; ++task) fresh.push_back(task);
    std::map<Blame::Index, int> deaths;
    std::map<Blame::Index, bool> failed;
    for (int step = 0; failed.size() < 100; ++step) {
      BOOST_REQUIRE_LT(step, 10'000);
      const std::string host =
          *std::next(hosts.begin(), static_cast<std::ptrdiff_t>(random() % hosts.size()));
      std::optional<Blame::Index> task = blame.next(host, true);
      if (!task && !fresh.empty()) {
        task = fresh.front();
        fresh.pop_front();
      }
      if (!task) task = blame.next(host, false);
      if (!task) continue;
      BOOST_REQUIRE(!failed.contains(*task));
      if (is_bad(*task) || host.starts_with("bad")) {
        const bool again = way == 2 ? blame.died(*task, host, ++deaths[*task])
                                    : blame.failed(*task, host, way == 0);
        if (!again) failed[*task] = true;
        continue;
      }
      failed[*task] = false;
      for (const std::string& bad : blame.succeeded(*task, host)) {
        BOOST_REQUIRE(bad.starts_with("bad"));
        hosts.erase(bad);
        blame.set_hosts(hosts, false);
        for (const Blame::Index victim : blame.acquit_victims_of(bad)) {
          deaths.erase(victim);
          fresh.push_back(victim);
        }
      }
    }
    for (const auto& [task, has_failed] : failed) BOOST_REQUIRE_EQUAL(has_failed, is_bad(task));
    BOOST_REQUIRE_EQUAL(hosts.size(), 2);
  }
}

BOOST_AUTO_TEST_CASE(a_host_gives_one_last_chance_at_a_time) {
  Blame blame;
  blame.set_hosts({"a"}, false);
  for (const Blame::Index task : {1, 2}) blame.suspect(task, Blame::kMostDeaths - 1, {"a"});
  BOOST_TEST(!blame.next("a", true));
  BOOST_TEST(blame.next("a", false).value_or(0) == 1);
  BOOST_TEST(!blame.next("a", false));
  blame.succeeded(1, "a");
  BOOST_TEST(blame.next("a", false).value_or(0) == 2);
}

BOOST_AUTO_TEST_CASE(a_living_worker_is_given_up_only_if_stuck_far_past_the_time_limit) {
  const auto alarm = [&](Phase phase, double now, double heard_at, double stepped_at) {
    Crew::Member member;
    member.state = Crew::Member::State::present;
    member.pulse.phase = phase;
    member.heard_at = heard_at;
    member.stepped_at = stepped_at;
    return alarm_for(member, {.seconds = 100}, now, 60);
  };
  BOOST_TEST((alarm(Phase::solving, 100, 39, 39) == Alarm::silent));
  BOOST_TEST((alarm(Phase::solving, 250, 250, 0) == Alarm::none));
  BOOST_TEST((alarm(Phase::solving, 270, 270, 0) == Alarm::overdue));
  BOOST_TEST((alarm(Phase::solving, 900, 900, 890) == Alarm::none));
  BOOST_TEST((alarm(Phase::building, 790, 790, 0) == Alarm::none));
  BOOST_TEST((alarm(Phase::building, 810, 810, 0) == Alarm::unbuilt));
  BOOST_TEST((alarm(Phase::saving, 900, 900, 0) == Alarm::none));
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dcsweep::test
