// Whether a mishap was the task's fault or the host's, found out by trying the task elsewhere. It
// knows no MPI, no clock and no file.
#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace dcsweep {

class Blame {
 public:
  using Index = std::uint32_t;
  using Hosts = std::set<std::string>;

  static constexpr int kMostDeaths = 3;

  /// The hosts that have workers, and whether one that has not answered yet may add another.
  void set_hosts(Hosts hosts, bool more_may_come);

  /// Each of these is true if the task is to be tried again, by way of next(). `unreadable` is for
  /// an instance file that the master could read.
  bool failed(Index task, const std::string& host, bool unreadable);
  bool died(Index task, const std::string& host, int deaths);
  /// For a task with deaths from an earlier round.
  void suspect(Index task, int deaths, Hosts hosts);

  /// For a task that failed by its own fault.
  void forget(Index task);
  /// Gives the hosts that this proves bad.
  Hosts succeeded(Index task, const std::string& host);

  /// A task to try again on `host`. Those that can expose a bad host are `urgent`, and go before
  /// all new tasks; the others go last.
  std::optional<Index> next(const std::string& host, bool urgent);
  /// Takes back a task that was handed out and not run to its end. False if it is not from next().
  bool give_back(Index task);

  /// Forgets and gives the waiting tasks against which only this host spoke.
  std::vector<Index> acquit_victims_of(const std::string& host);

 private:
  struct Case {
    Hosts hosts;
    int deaths = 0;
    bool unreadable = false;

    [[nodiscard]] bool last_chance() const { return deaths + 1 >= kMostDeaths; }
    auto operator<=>(const Case&) const = default;
  };

  /// Since the host's last success.
  struct Streak {
    int mishaps = 0;
    int done_elsewhere = 0;
  };

  [[nodiscard]] bool has_untried_host(const Case& record) const;
  [[nodiscard]] bool is_urgent(const Case& record) const;
  [[nodiscard]] bool suits(const Case& record, const std::string& host) const;
  void end_try(Index task);

  Hosts hosts_;
  bool more_may_come_ = false;
  std::map<Index, Case> cases_;
  /// A bad host can fail a million tasks, but they are all one case.
  std::map<Case, std::deque<Index>> waiting_;
  std::map<std::string, Streak> streaks_;
  Hosts proven_;
  /// The task that each host is giving its last chance.
  std::map<std::string, Index> last_chances_;
};

}  // namespace dcsweep
