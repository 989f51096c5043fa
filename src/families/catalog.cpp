#include "families/catalog.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "families/family.hpp"
#include "families/recorded.hpp"
#include "families/user/metrics.hpp"

namespace dcsweep {
namespace {

/// A family, and a spec as it gets it.
struct Request {
  explicit Request(InstanceSpec given)
      : family(families().get(given.family)), spec(std::move(given)) {
    const bool suits = spec.file.empty()          ? family.takes_sizes
                       : spec.second_file.empty() ? family.takes_files
                                                  : family.takes_pairs;
    if (!suits) {
      const char* asked = spec.file.empty()          ? "sizes"
                          : spec.second_file.empty() ? "files"
                                                     : "pairs";
      const char* taken = family.takes_files   ? "files"
                          : family.takes_pairs ? "pairs of files"
                                               : "sizes";
      throw InputError(fmt::format("the family {} takes {}, not {}", family.name, taken, asked));
    }
    spec.family = family.name;
    const bool takes_tasks_seed = family.reads_with_seed && !spec.file.empty() &&
                                  std::ranges::none_of(spec.parameters, [](const auto& entry) {
                                    return bare_name(entry.first) == "seed";
                                  });
    spec.parameters = complete(family, "family", spec.parameters);
    if (takes_tasks_seed) spec.parameters.erase("seed");
  }

  /// A built-in family can gain a parameter and keep its ids. A user may change a default and
  /// forget the version, so there every value counts.
  void mark(InstanceInfo& info) const {
    Settings shown = spec.parameters;
    for (const Parameter& parameter : family.parameters) {
      if (family.source == Definition::Source::built_in &&
          shown.at(parameter.name) == parameter.fallback) {
        shown.erase(parameter.name);
      }
    }
    const std::string own = bracketed(shown) + version_mark(family);
    if (!own.empty()) info.content += " " + own;
    for (const MetricKind* metric : metrics_of(family.name)) {
      info.content += " " + metric->name + version_mark(*metric);
    }
    if (info.traits.region.corrected || !info.correction.empty()) {
      info.content += fmt::format("{}({})", kCorrectionMark, info.correction);
    }
  }

  const Family& family;
  InstanceSpec spec;
};

}  // namespace

std::vector<FamilyInfo> family_names() {
  std::vector<FamilyInfo> names;
  for (const Family* family : families().all())
    names.push_back(static_cast<const FamilyInfo&>(*family));
  return names;
}

InstanceInfo inspect(const InstanceSpec& spec) {
  const Request request(spec);
  InstanceInfo info = request.family.inspect(request.spec);
  request.mark(info);
  record_definitions(request.family, request.spec, info);
  return info;
}

std::shared_ptr<const Instance> build(const InstanceSpec& spec) {
  const Request request(spec);
  std::unique_ptr<Instance> instance = request.family.build(request.spec);
  request.mark(instance->info());
  for (const MetricKind* metric : metrics_of(request.family.name)) {
    InstanceView view = view_of(request.spec, instance->dimension());
    view.data = instance->data();
    if (instance->info().seeded) view.seed = spec.seed;
    const auto measure = [metric, view](ConstSpan x) { return metric->measure(view, x); };
    if (instance->metrics().emplace(metric->name, measure).second) continue;
    throw InputError(
        fmt::format("{} has a metric {} of its own", request.family.name, metric->name));
  }
  return instance;
}

const std::string& content_of(const Instance& instance) { return instance.info().content; }

void write_instance(const InstanceSpec& spec, const std::filesystem::path& path) {
  const Request request(spec);
  if (!request.family.write)
    throw InputError("the family " + request.family.name + " has no file format");
  request.family.inspect(request.spec);
  request.family.write(request.spec, path);
}

}  // namespace dcsweep
