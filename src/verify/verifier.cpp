#include "verify/verifier.hpp"

#include "regions/region_file.hpp"
#include "sweep/result.hpp"
#include "verify/checks.hpp"

namespace dcsweep {

namespace fs = std::filesystem;

Verifier::Verifier(fs::path store, std::vector<fs::path> folders)
    : store_(std::move(store)), folders_(std::move(folders)) {}

Verifier::Source Verifier::find_source(const Run& run) const {
  Source source;
  source.spec = instance_spec(run, store_);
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
  for (const InstanceSpec& spec : places) {
    source.spec = spec;
    try {
      const InstanceInfo info = inspect(source.spec);
      if (info.content == run.content) return {source.spec, info.seeded, {}};
      source.obstacle = files_of(spec).value_or(run.instance) + " has changed since";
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
  Verdict verdict{source.obstacle, {}};
  if (!verdict.obstacle.empty()) return verdict;

  verdict.faults = faults_of(instance_of(source, run.seed), run, answer);
  return verdict;
}

}  // namespace dcsweep
