// Task ids rest on the content, so the forms that those releases wrote are fixed:
//
//   generated:  NAME [REGION] [(PARAMETERS)][@vN] [METRIC@userN]...
//   from files: FAMILY HASH... [REGION] [(PARAMETERS)][@vN] [METRIC@userN]...
//   a user's:   user FAMILY VERSION NAME-OR-HASH REGION [METRIC]... [(PARAMETERS)]
//   [METRIC@userN]...
//
// A REGION is NAME[(PARAMETERS)][@VERSION], and for a user's family [+KEY]...[@VERSION] may follow.
// Names and values may hold any character, so a rare one is misread. `dcsweep run` mends the rows
// of its job, and all rows of one content share what is known of it.
#include "store/upgrade/older_content.hpp"

#include <algorithm>

#include "base/settings_text.hpp"
#include "base/versions.hpp"
#include "families/recorded.hpp"

namespace dcsweep {
namespace {

class ContentReader {
 public:
  explicit ContentReader(const Run& run) : run_(run), rest_(run.content) {}

  OlderContent read() {
    const bool is_users = rest_.starts_with("user " + run_.family + " ");
    if (is_users) {
      take(("user " + run_.family + " ").size());
      found_.versions[versions::key("family", run_.family)] = "user" + take_until(" ");
      take(1 + (run_.file.empty() ? run_.family.size() : 0));
    }
    if (!is_users && !run_.file.empty()) take(run_.family.size() + 1);
    take_until(" ");
    while (!rest_.empty() && parse_hash(rest_.substr(1, 32))) take(33);
    if (!rest_.empty() && (is_users || (run_.family != "qap" && run_.family != "matching"))) {
      read_region();
    } else if (!run_.file.empty()) {
      found_.settings[kRegionKey] = kOwnRegion;
    }
    read_family(is_users);
    read_metrics();
    found_.seeded = run_.file.empty();
    return found_;
  }

 private:
  std::string take(std::size_t length) {
    std::string part(rest_.substr(0, length));
    rest_.remove_prefix(part.size());
    return part;
  }
  std::string take_until(std::string_view ends) { return take(rest_.find_first_of(ends)); }

  /// From "key=value,key=value". A piece without "=" belongs to the value before it.
  static Settings settings_in(std::string_view list) {
    Settings settings;
    Value* last = nullptr;
    for (const std::string_view piece : split(list, ',')) {
      if (const std::size_t sign = piece.find('='); sign != piece.npos) {
        last =
            &(settings[std::string(piece.substr(0, sign))] = std::string(piece.substr(sign + 1)));
      } else if (last != nullptr) {
        last->text.append(",").append(piece);
      }
    }
    return settings;
  }

  void read_region() {
    take(1);
    // The column `region` has the name as the job chose it, which may hold a space.
    std::string name = run_.region.substr(0, run_.region.find('='));
    if (name.size() < run_.region.size()) name.erase(std::min(name.rfind(' '), name.size()));
    name = !name.empty() && rest_.starts_with(name) ? take(name.size()) : take_until("(@+ ");
    Settings parameters;
    if (rest_.starts_with('(')) {
      take(1);
      parameters = settings_in(take_until(")"));
      take(1);
    }
    if (rest_.starts_with('@')) {
      take(1);
      const std::string version = take_until("@+ ");
      if (name != kOwnRegion) found_.versions[versions::key("region", name)] = version;
    }
    take_until(" ");
    const bool comes_with_file = !run_.file.empty() && run_.region.empty();
    found_.settings[kRegionKey] = comes_with_file ? kOwnRegion : name;
    if (comes_with_file) return;
    for (const auto& [key, value] : parameters)
      found_.settings[versions::key(kRegionKey, key)] = value;
  }

  void read_family(bool is_users) {
    Settings parameters;
    if (const std::size_t open = rest_.find(" ("); open != rest_.npos) {
      take(open + 2);
      parameters = settings_in(take(rest_.rfind(')')));
      take(1);
    }
    // What the job set is exact in a column of its own.
    for (const auto& [key, value] : parse_settings_text(run_.parameters)) parameters[key] = value;
    Definition family{.name = run_.family, .description = {}, .source = Definition::Source::user};
    if (!is_users) {
      if (rest_.starts_with(" @")) take(1);
      if (rest_.starts_with('@')) {
        take(1);
        found_.versions[versions::key("family", run_.family)] = take_until(" ");
      }
      const Family* known = families().find(run_.family);
      if (known != nullptr && known->source == Definition::Source::built_in) family = *known;
      parameters.merge(complete(family, "family", {}));
    }
    record_parameters(family, parameters, found_.settings);
  }

  void read_metrics() {
    for (const std::string_view word : split(rest_, ' ')) {
      const std::size_t mark = word.rfind("@user");
      if (mark == word.npos) continue;
      found_.versions[versions::key("metric", word.substr(0, mark))] =
          std::string(word.substr(mark + 1));
    }
  }

  const Run& run_;
  std::string_view rest_;
  OlderContent found_;
};

}  // namespace

OlderContent read_older_content(const Run& run) { return ContentReader(run).read(); }

}  // namespace dcsweep
