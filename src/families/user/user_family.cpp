// Families that a program registers: plain functions, with the default objective.
#include <fmt/core.h>

#include <algorithm>
#include <fstream>
#include <iterator>
#include <utility>

#include "base/hash.hpp"
#include "base/words.hpp"
#include "dcsweep/extend.hpp"
#include "model/instance.hpp"

namespace dcsweep {
namespace {

constexpr std::int64_t kLargestSize = 100'000'000;

class UserInstance final : public Instance {
 public:
  UserInstance(InstanceInfo info, DcFunctions functions, RegionChoice region)
      : Instance(std::move(info)), functions_(std::move(functions)), region_(std::move(region)) {}

  std::size_t dimension() const override { return functions_.dimension; }
  std::unique_ptr<Region> region() const override { return region_.make(dimension()); }

  std::vector<double> start(const std::string& name, std::uint64_t seed) const override {
    const std::unique_ptr<Region> set = region();
    if (name == "random" || functions_.start.empty()) return random_vertex(*set, dimension(), seed);
    if (const double outside = distance_outside(*set, functions_.start); outside > 0) {
      throw InputError(fmt::format("the start of {} lies outside {} by {:.3g}", info().name,
                                   region_.signature(), outside));
    }
    return functions_.start;
  }

  // By reference, as copying a function would copy the data that it owns.
  Function f() const override {
    return {std::cref(functions_.f.value), std::cref(functions_.f.gradient)};
  }
  Function g() const override {
    return {std::cref(functions_.g.value), std::cref(functions_.g.gradient)};
  }

 private:
  DcFunctions functions_;
  RegionChoice region_;
};

DcFunctions make_functions(const FamilyDefinition& family, const InstanceSpec& spec) {
  DcFunctions made =
      spec.file.empty() ? family.generate(spec.size, spec.seed) : family.read(spec.file);
  if (made.dimension == 0 || !made.f.value || !made.f.gradient || !made.g.value ||
      !made.g.gradient) {
    throw InputError(family.name + " must give a dimension, and values and gradients of f and g");
  }
  if (!made.start.empty() && made.start.size() != made.dimension) {
    throw InputError(fmt::format("{} gave a start of {} entries for dimension {}", family.name,
                                 made.start.size(), made.dimension));
  }
  return made;
}

Hash hash_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path.string() + ": cannot be read");
  return hash_bytes(std::string(std::istreambuf_iterator<char>(file), {}));
}

/// `n` is the job's size, or a file's dimension.
InstanceInfo describe(const FamilyDefinition& family, const InstanceSpec& spec, std::int64_t n) {
  const RegionChoice region = choose_region(spec, family.region, family.region_parameters);
  InstanceInfo info;
  info.n = n;
  info.seeded = spec.file.empty();
  info.name = info.seeded ? fmt::format("{}-{}", family.name, n) : spec.file.stem().string();
  info.content =
      fmt::format("user {} {} {} {}", family.name, family.version,
                  info.seeded ? info.name : to_string(hash_file(spec.file)), region.signature());
  info.starts = {"x0", "random"};
  info.region = region.name();
  info.region_features = region.make(n)->features();
  info.bytes = 16.0 * sizeof(double) * static_cast<double>(n);
  return info;
}

InstanceInfo inspect_user(const FamilyDefinition& family, const InstanceSpec& spec) {
  if (spec.file.empty()) check_size(spec, 1, kLargestSize);
  return describe(family, spec,
                  spec.file.empty() ? spec.size : make_functions(family, spec).dimension);
}

std::shared_ptr<const Instance> build_user(const FamilyDefinition& family,
                                           const InstanceSpec& spec) {
  DcFunctions functions = make_functions(family, spec);
  InstanceInfo info = describe(family, spec, spec.file.empty() ? spec.size : functions.dimension);
  return std::make_shared<UserInstance>(
      std::move(info), std::move(functions),
      choose_region(spec, family.region, family.region_parameters));
}

}  // namespace

void register_family(FamilyDefinition family) {
  if (family.name.empty() || !(family.generate || family.read)) {
    throw InputError("a family needs a name, and a function that generates or reads an instance");
  }
  if (std::ranges::any_of(families(), [&](const Family& other) {
        return to_lower(other.info.name) == to_lower(family.name);
      })) {
    throw InputError("there already is a family " + family.name);
  }
  const auto kept = std::make_shared<const FamilyDefinition>(std::move(family));
  families().push_back(
      {{kept->name, kept->description, kept->generate != nullptr, kept->read != nullptr},
       [kept](const InstanceSpec& spec) { return inspect_user(*kept, spec); },
       [kept](const InstanceSpec& spec) { return build_user(*kept, spec); },
       nullptr});
}

}  // namespace dcsweep
