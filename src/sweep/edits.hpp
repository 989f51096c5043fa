// Definitions whose code has changed since they made rows of a store, while their version has not.
#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "store/history.hpp"

namespace dcsweep {

class Edits {
 public:
  /// `now` has the definitions as they are. `store` may be null.
  Edits(const Store* store, const JobText& now);

  /// Whether the row was made by an earlier text. If so and it `counts`, warnings() will say so.
  bool note(const Details& row, bool counts);

  /// For JobText::accepted: the earlier texts that were noted of the definitions with these names,
  /// or of "all". Their warnings go. Throws InputError for a name that the job does not define.
  std::string accept(const std::vector<std::string>& names);

  /// One for each definition.
  [[nodiscard]] std::vector<std::string> warnings() const;

 private:
  struct Edit {
    std::set<std::string> digests;
    std::size_t rows = 0;
  };

  Settings defined_;
  History history_;
  std::map<std::string, Edit> edits_;
  /// History::edited() by the row's versions and texts, of which a store has few.
  std::map<std::pair<std::string, std::string>, Settings> known_;
};

}  // namespace dcsweep
