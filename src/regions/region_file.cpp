#include "regions/region_file.hpp"

#include <fmt/format.h>

#include <deque>
#include <map>
#include <mutex>
#include <utility>

#include "base/text.hpp"
#include "formats/text/input_file.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxRegionFileBytes = std::size_t{256} << 20;

struct Reading {
  std::string text;
  Hash content;
  /// By parser: the number of variables, and the region.
  std::map<LinearConstraints (*)(std::string_view), std::pair<std::size_t, RegionMaker>> regions =
      {};
};

struct Readings {
  std::mutex mutex;
  std::deque<Reading> all;
  /// By the path with the size and the time of the last change.
  std::map<std::string, std::size_t> numbers;

  Reading& of(const Value& file) { return all.at(static_cast<std::size_t>(file.number) - 1); }
};

Readings& readings() {
  static Readings kept;
  return kept;
}

std::string stamp_of(const fs::path& path) {
  std::error_code error;
  const fs::file_status status = fs::status(path, error);
  if (error) throw InputError(error.message());
  if (!fs::is_regular_file(status)) throw InputError("it is not a regular file");
  return fmt::format("{} {} {}", fs::absolute(path).string(), fs::file_size(path),
                     fs::last_write_time(path).time_since_epoch().count());
}

}  // namespace

Parameter file_parameter(std::string description) {
  return {kFileParameter, "", std::move(description)};
}

bool is_file(const Settings::value_type& setting) {
  return setting.first == kFileParameter && !setting.second.text.empty();
}

fs::path file_among(const Settings& settings) {
  const auto found = settings.find(kFileParameter);
  return found != settings.end() ? found->second.text : "";
}

void pin_file(Value& file) {
  Readings& kept = readings();
  const std::lock_guard lock(kept.mutex);
  file.number = static_cast<double>(naming_file(file.text, [&] {
    const std::string stamp = stamp_of(file.text);
    if (const auto found = kept.numbers.find(stamp); found != kept.numbers.end()) {
      return found->second;
    }
    std::string text = decode_text(read_unpacked(file.text, kMaxRegionFileBytes));
    const Hash content = hash_bytes(text);
    kept.all.push_back({std::move(text), content});
    return kept.numbers[stamp] = kept.all.size();
  }));
}

Hash file_content(const Value& file) {
  const std::lock_guard lock(readings().mutex);
  return readings().of(file).content;
}

std::unique_ptr<Region> region_from_file(const Value& file,
                                         LinearConstraints (*parse)(std::string_view text),
                                         std::size_t dimension) {
  const std::lock_guard lock(readings().mutex);
  Reading& reading = readings().of(file);
  return naming_file(file.text, [&] {
    auto& [variables, make] = reading.regions[parse];
    if (!make) {
      LinearConstraints constraints = parse(reading.text);
      variables = constraints.dimension();
      make = region_of(std::move(constraints)).make;
    }
    if (variables == dimension) return make();
    throw InputError(fmt::format("it has {} variables, and the instance {}", variables, dimension));
  });
}

}  // namespace dcsweep
