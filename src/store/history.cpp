#include "store/history.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "base/settings_text.hpp"
#include "base/text.hpp"
#include "base/versions.hpp"

namespace dcsweep {

std::string files_digest(const JobText& job) {
  std::string digests;
  for (const SourceText& source : job.sources) digests += to_string(hash_bytes(source.text));
  return "files-" + to_string(hash_bytes(digests)).substr(0, 16);
}

bool is_files_digest(const std::string& digest) { return digest.starts_with("files-"); }

History::History(std::span<const Store> stores) {
  std::vector<std::pair<const Origin*, const JobText*>> calls;
  for (const Store& store : stores) {
    for (const Origin& origin : store.origins())
      calls.emplace_back(&origin, &store.jobs()[origin.job]);
  }
  std::ranges::stable_sort(calls, {}, [](const auto& call) {
    return std::tie(call.first->timestamp, call.first->started);
  });
  const JobText* last = nullptr;
  for (const auto& [origin, job] : calls) {
    if (std::exchange(last, job) != job) add(*job);
  }
}

void History::add(const JobText& job) {
  Settings texts = parse_settings_text(job.texts), accepted = parse_settings_text(job.accepted);
  for (const auto& [key, version] : parse_settings_text(job.versions)) {
    const std::string& digest = texts[key].text;
    latest_[key] = {version.text, digest};
    if (digest.empty()) continue;
    // A row of format 2 that the same files made has this text. The files alone do not decide the
    // text, as they may import others, so only the first job with those files can tell.
    if (!job.sources.empty()) same_as_.try_emplace({key, files_digest(job)}, digest);
    for (const std::string_view earlier : split(accepted[key].text, ',')) {
      if (!earlier.empty()) join(key, std::string(earlier), digest);
    }
  }
}

void History::join(const std::string& key, const std::string& a, const std::string& b) {
  const std::string from = canonical(key, a), to = canonical(key, b);
  if (from != to) same_as_[{key, from}] = to;
}

std::string History::canonical(const std::string& key, std::string digest) const {
  for (auto next = same_as_.find({key, digest}); next != same_as_.end();
       next = same_as_.find({key, digest})) {
    digest = next->second;
  }
  return digest;
}

bool History::is_outdated(const std::string& key, const std::string& version) const {
  const auto latest = latest_.find(key);
  return latest != latest_.end() && version != versions::kUnknown &&
         version != latest->second.version;
}

Settings History::edited(const Details& row) const {
  if (row.texts.empty()) return {};
  Settings texts = parse_settings_text(row.texts), used = parse_settings_text(row.versions);
  std::erase_if(texts, [&](const auto& entry) {
    const auto& [key, digest] = entry;
    const auto latest = latest_.find(key);
    return latest == latest_.end() || latest->second.digest.empty() ||
           is_outdated(key, used[key].text) ||
           canonical(key, digest.text) == canonical(key, latest->second.digest);
  });
  return texts;
}

std::string definition_name(const std::string& key) {
  return fmt::format("the {} {}", versions::kind_of(key), versions::name_of(key));
}

}  // namespace dcsweep
