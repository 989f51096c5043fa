// Families that a program defines.
#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <functional>
#include <iterator>
#include <utility>

#include "base/hash.hpp"
#include "dcsweep/extend.hpp"
#include "families/family.hpp"
#include "families/last_read.hpp"
#include "families/user/repeatability.hpp"
#include "terms/term_instance.hpp"

namespace dcsweep {
namespace {

constexpr std::int64_t kLargestUserSize = 100'000'000;

Hash hash_file(const std::filesystem::path& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw InputError(path.string() + ": cannot be read");
  return hash_bytes(std::string(std::istreambuf_iterator<char>(file), {}));
}

double bytes_of(const Model& model) {
  auto numbers = static_cast<double>(24 * std::max(model.dimension, model.start.size()));
  for (const std::vector<Term>* terms : {&model.f, &model.g}) {
    for (const Term& term : *terms) {
      const auto* quadratic = std::get_if<Quadratic>(&term);
      if (quadratic != nullptr) numbers += 3 * static_cast<double>(quadratic->matrix.size());
    }
  }
  return sizeof(double) * numbers;
}

class UserFamily {
 public:
  /// `region` is set for a family that declares it, and has plain functions alone.
  UserFamily(FamilyType type, std::optional<Domain> region)
      : type_(std::move(type)), region_(std::move(region)) {}

  InstanceInfo inspect(const InstanceSpec& spec) const {
    if (spec.file.empty()) check_size(spec, 1, kLargestUserSize);
    if (!region_ || !spec.file.empty()) return build(spec)->info();
    // All is known of such a family without generating anything.
    const RegionChoice region = choose_region(spec, region_->name, region_->parameters);
    InstanceInfo info = describe(spec, spec.size);
    info.starts = {"x0", "random"};
    info.region = region.name();
    info.named_region = {region.name(), region.parameters()};
    info.traits.region = region.make(view_of(spec, spec.size))->features();
    info.bytes = bytes_of({.dimension = static_cast<std::size_t>(spec.size)});
    return info;
  }

  std::unique_ptr<Instance> build(const InstanceSpec& spec) const {
    auto [model, source] = LastRead::recall(spec, [&] {
      if (spec.file.empty())
        return std::pair(type_.generate(spec.size, spec.seed, spec.parameters), Hash());
      return std::pair(is_seeded(spec) ? type_.read_seeded(spec.file, spec.seed, spec.parameters)
                                       : type_.read(spec.file, spec.parameters),
                       hash_file(spec.file));
    });
    if (region_) model.region = *region_;
    InstanceInfo::NamedRegion named = apply_jobs_region(spec, model.region);
    const auto dimension = static_cast<std::int64_t>(std::max(model.dimension, model.start.size()));
    InstanceInfo info = describe(spec, spec.file.empty() ? spec.size : dimension, source);
    if (!region_ && !model.region.oracle)
      info.content += version_mark(region_kinds().get(model.region.name));
    for (const auto& metric : model.metrics) info.content += " " + metric.first;
    info.bytes = bytes_of(model);
    info.named_region = std::move(named);
    InstanceView view = view_of(spec, 0);
    if (info.seeded) view.seed = spec.seed;
    return instance_of(std::move(model), std::move(info), std::move(view));
  }

 private:
  /// The catalog removes the parameter `seed` unless the job has set it.
  bool is_seeded(const InstanceSpec& spec) const {
    if (spec.file.empty() || !type_.read) return true;
    return type_.read_seeded && !spec.parameters.contains("seed");
  }

  InstanceInfo::NamedRegion apply_jobs_region(const InstanceSpec& spec, Domain& domain) const {
    if (domain.oracle && spec.region.empty()) {
      if (spec.region_parameters.empty()) return {.name = {}, .parameters = {}, .by_model = true};
      throw InputError(type_.name +
                       " has an oracle of its own, which takes no parameters; name a region");
    }
    const RegionChoice choice = domain.oracle ? RegionChoice(spec.region, spec.region_parameters)
                                              : choose_region(spec, domain.name, domain.parameters);
    InstanceInfo::NamedRegion named{choice.name(), choice.parameters(),
                                    !region_ && spec.region.empty()};
    // What the job leaves to the model may differ from seed to seed.
    if (!region_ && !domain.oracle && region_kinds().get(domain.name).name == choice.name()) {
      std::erase_if(named.parameters, [&](const auto& setting) {
        return std::ranges::none_of(spec.region_parameters, [&](const auto& given) {
          return bare_name(given.first) == bare_name(setting.first);
        });
      });
    }
    if (!spec.region.empty() || !spec.region_parameters.empty()) {
      domain = {choice.name(), choice.parameters()};
    }
    return named;
  }

  /// A model's own region may depend on the seed, so only what the job says of it can count.
  std::string region_mark(const InstanceSpec& spec) const {
    if (region_) return choose_region(spec, region_->name, region_->parameters).signature();
    if (!spec.region.empty())
      return RegionChoice(spec.region, spec.region_parameters).signature() + given_keys(spec);
    Settings given;
    for (const auto& [key, value] : spec.region_parameters) given[bare_name(key)] = value;
    return "own" + bracketed(given);
  }

  /// A default that the job spells out replaces the model's own value; one that it leaves out does
  /// not.
  static std::string given_keys(const InstanceSpec& spec) {
    std::string keys;
    for (const auto& entry : spec.region_parameters) keys += "+" + bare_name(entry.first);
    return keys;
  }

  /// `n` is the job's size, or a file's dimension; `source` is the hash of that file.
  InstanceInfo describe(const InstanceSpec& spec, std::int64_t n, const Hash& source = {}) const {
    InstanceInfo info;
    info.n = n;
    const bool generated = spec.file.empty();
    info.seeded = is_seeded(spec);
    info.name = generated ? fmt::format("{}-{}", type_.name, n) : spec.file.stem().string();
    info.content = fmt::format("user {} {} {} {}{}", type_.name, type_.version,
                               generated ? info.name : to_string(source), region_mark(spec),
                               info.seeded && !generated ? " seeded" : "");
    const auto size = static_cast<double>(n);
    info.workload = {5e-7 + 5e-9 * size, size, 20 * size};
    return info;
  }

  FamilyType type_;
  std::optional<Domain> region_;
};

void add_family(FamilyType type, std::optional<Domain> region) {
  if (type.name.empty() || !(type.generate || type.read || type.read_seeded)) {
    throw InputError("a family needs a name, and a function that generates or reads an instance");
  }
  // The content holds the version already.
  FamilyInfo info{{type.name, type.description, 0, type.parameters},
                  type.generate != nullptr,
                  type.read || type.read_seeded};
  const int version = type.version;
  const bool reads_with_seed = type.read_seeded != nullptr;
  const auto kept = std::make_shared<const UserFamily>(std::move(type), std::move(region));
  const auto build = [kept, check = std::make_shared<RepeatabilityCheck>()](const auto& spec) {
    return check->build(spec, std::bind_front(&UserFamily::build, kept));
  };
  families().add_users({std::move(info),
                        [kept](const InstanceSpec& spec) { return kept->inspect(spec); },
                        build,
                        nullptr,
                        {},
                        version,
                        reads_with_seed});
}

Model model_of(DcFunctions made, const std::string& family) {
  if (made.dimension == 0 || !made.f.value || !made.f.gradient || !made.g.value ||
      !made.g.gradient) {
    throw InputError(family + " must give a dimension, and values and gradients of f and g");
  }
  Model model{.dimension = made.dimension, .start = std::move(made.start)};
  model.f.emplace_back(std::move(made.f));
  model.g.emplace_back(std::move(made.g));
  return model;
}

}  // namespace

void define_family(FamilyType family) { add_family(std::move(family), std::nullopt); }

void register_family(FamilyDefinition family) {
  const auto kept = std::make_shared<const FamilyDefinition>(std::move(family));
  FamilyType type{kept->name, kept->description, kept->version};
  if (kept->generate) {
    type.generate = [kept](std::size_t size, std::uint64_t seed, const Settings&) {
      return model_of(kept->generate(size, seed), kept->name);
    };
  }
  if (kept->read) {
    type.read = [kept](const std::filesystem::path& file, const Settings&) {
      return model_of(kept->read(file), kept->name);
    };
  }
  add_family(
      type, Domain{kept->region, {kept->region_parameters.begin(), kept->region_parameters.end()}});
}

}  // namespace dcsweep
