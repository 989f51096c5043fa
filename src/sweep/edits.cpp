#include "sweep/edits.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/settings_text.hpp"
#include "base/shell.hpp"
#include "base/text.hpp"
#include "base/versions.hpp"
#include "base/words.hpp"
#include "sweep/progress.hpp"

namespace dcsweep {

Edits::Edits(const Store* store, const JobText& now)
    : defined_(parse_settings_text(now.texts)), history_({store, store != nullptr ? 1U : 0U}) {
  history_.add(now);
}

bool Edits::note(const Details& row, bool counts) {
  if (row.texts.empty()) return false;
  const auto [entry, added] = known_.try_emplace({row.versions, row.texts});
  if (added) entry->second = history_.edited(row);
  for (const auto& [key, digest] : entry->second) {
    edits_[key].digests.insert(digest.text);
    edits_[key].rows += counts ? 1 : 0;
  }
  return !entry->second.empty();
}

std::string Edits::accept(const std::vector<std::string>& names) {
  Settings accepted;
  for (const std::string& name : names) {
    std::vector<std::string> known{"all"};
    bool is_known = to_lower(name) == "all";
    for (const auto& [key, digest] : defined_) {
      known.emplace_back(versions::name_of(key));
      if (to_lower(name) != "all" && bare_name(name) != bare_name(known.back())) continue;
      is_known = true;
      if (const auto edit = edits_.extract(key)) {
        accepted[key] = fmt::to_string(fmt::join(edit.mapped().digests, ","));
      }
    }
    if (is_known) continue;
    throw InputError(fmt::format("--accept {}: the job uses no Python definition of that name; {}",
                                 quote(name), suggest(name, known)));
  }
  return settings_text(accepted);
}

std::vector<std::string> Edits::warnings() const {
  std::vector<std::string> lines;
  for (const auto& [key, edit] : edits_) {
    if (edit.rows == 0) continue;
    const bool by_files = std::ranges::all_of(edit.digests, is_files_digest);
    lines.push_back(fmt::format(
        "{}{} has changed since it made {} of the store, but its version has not. If its results "
        "differ, raise the version or use --rerun text=changed; if not, use --accept {}",
        by_files ? "the plug-in with " : "", definition_name(key), counted(edit.rows, "row"),
        shell_word(std::string(versions::name_of(key)))));
  }
  return lines;
}

}  // namespace dcsweep
