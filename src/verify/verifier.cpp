#include "verify/verifier.hpp"

#include <fmt/format.h>

#include "base/versions.hpp"
#include "families/recorded.hpp"
#include "regions/region_file.hpp"
#include "store/history.hpp"
#include "sweep/result.hpp"
#include "verify/checks.hpp"

namespace dcsweep {

namespace {

namespace fs = std::filesystem;

/// The row's instance as its job asked for it.
InstanceSpec spec_of(const Run& run, const Settings& settings, const fs::path& store) {
  const auto beside_store = [&](const std::string& file) {
    return file.empty() ? fs::path() : (store.parent_path() / file).lexically_normal();
  };
  InstanceSpec spec;
  spec.family = run.family;
  spec.seed = run.seed;
  spec.check = false;
  spec.size = run.file.empty() ? run.n : 0;
  spec.file = beside_store(run.file);
  spec.second_file = beside_store(run.second_file);
  spec.parameters = parse_settings_text(run.parameters);
  // The column `region` is a name, which may hold any character, and then what the job set.
  const auto name = settings.find(kRegionKey);
  const bool is_named = name != settings.end() && run.region.starts_with(name->second.text);
  spec.region = is_named ? name->second.text : run.region.substr(0, run.region.find(' '));
  spec.region_parameters = parse_settings_text(run.region.substr(spec.region.size()));
  if (!run.region_file.empty()) {
    spec.region_parameters[kFileParameter] = beside_store(run.region_file).string();
  }
  return spec;
}

/// The same with the family's parameters as they were, in case a default has changed since.
InstanceSpec with_defaults_of_then(InstanceSpec spec, const Settings& settings) {
  for (const auto& [key, value] : settings) {
    if (versions::kind_of(key) == "family") spec.parameters.emplace(versions::name_of(key), value);
  }
  return spec;
}

/// Why an instance is not the row's: a definition has another version, or else the data differ.
std::string difference(const Run& run, const InstanceSpec& spec, const InstanceInfo& info) {
  Settings then = parse_settings_text(run.details.versions);
  for (const auto& [key, now] : parse_settings_text(info.versions)) {
    if (!then.contains(key) || then[key] == now) continue;
    return fmt::format("{} has changed since, from version {} to {}", definition_name(key),
                       versions::number_of(then[key].text), versions::number_of(now.text));
  }
  return files_of(spec).value_or(run.instance) + " has changed since";
}

}  // namespace

Verifier::Verifier(fs::path store, std::vector<fs::path> folders)
    : store_(std::move(store)), folders_(std::move(folders)) {}

Verifier::Source Verifier::find_source(const Run& run) const {
  Source source;
  const Settings settings = parse_settings_text(run.details.instance_settings);
  source.spec = spec_of(run, settings, store_);
  std::vector<InstanceSpec> places{source.spec};
  for (const fs::path& folder : run.file.empty() ? std::vector<fs::path>() : folders_) {
    InstanceSpec& moved = places.emplace_back(source.spec);
    moved.file = folder / moved.file.filename();
    if (!run.second_file.empty()) moved.second_file = folder / moved.second_file.filename();
  }
  // The region's file may have moved with the instance's, or alone.
  const std::size_t unmoved = run.region_file.empty() ? 0 : places.size();
  for (std::size_t k = 0; k < unmoved * folders_.size(); ++k) {
    InstanceSpec moved = places[k % unmoved];
    moved.region_parameters[kFileParameter] =
        (folders_[k / unmoved] / fs::path(run.region_file).filename()).string();
    places.push_back(std::move(moved));
  }
  for (std::size_t k = 0, count = places.size(); k < count; ++k) {
    InstanceSpec former = with_defaults_of_then(places[k], settings);
    if (former.parameters != places[k].parameters) places.push_back(std::move(former));
  }
  for (const InstanceSpec& spec : places) {
    source.spec = spec;
    try {
      const InstanceInfo info = inspect(source.spec);
      if (is_same_instance(info.content, run.content)) {
        return {source.spec, info.seeded, {}, is_correction_of(info.content, run.content)};
      }
      source.obstacle = difference(run, spec, info);
    } catch (const InputError& error) {
      if (source.obstacle.empty()) source.obstacle = error.what();
    }
  }
  return source;
}

const Instance& Verifier::instance_of(const Source& source, std::uint64_t seed) {
  if (built_source_ != &source || (source.seeded && built_seed_ != seed)) {
    built_source_ = nullptr;
    built_.reset();
    InstanceSpec spec = source.spec;
    spec.seed = built_seed_ = seed;
    built_ = build(spec);
    built_source_ = &source;
  }
  return *built_;
}

Verifier::Verdict Verifier::check(const Run& run, const Answer& answer) {
  auto known = sources_.find(run.content);
  if (known == sources_.end()) known = sources_.emplace(run.content, find_source(run)).first;
  const Source& source = known->second;
  Verdict verdict{source.obstacle, {}, source.is_corrected};
  if (!verdict.obstacle.empty()) return verdict;

  verdict.faults = faults_of(instance_of(source, run.seed), run, answer);
  return verdict;
}

}  // namespace dcsweep
