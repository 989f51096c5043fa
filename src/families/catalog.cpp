#include "families/catalog.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "base/text.hpp"
#include "base/words.hpp"
#include "formats/qap_file.hpp"
#include "numeric/kernels.hpp"
#include "driver/task.hpp"
#include "methods/frank_wolfe/line_search.hpp"

namespace dcsweep {
namespace {

const Family& family_of(const InstanceSpec& spec) {
  const auto found = std::ranges::find_if(
      families(), [&](const Family& f) { return to_lower(f.info.name) == to_lower(spec.family); });
  if (found == families().end()) {
    std::vector<std::string> names;
    for (const Family& family : families()) names.push_back(family.info.name);
    throw InputError(
        fmt::format("unknown family {}; {}", quote(spec.family), suggest(spec.family, names)));
  }
  if (spec.file.empty() ? !found->info.takes_sizes : !found->info.takes_files) {
    throw InputError(fmt::format("the family {} takes {}", found->info.name,
                                 spec.file.empty() ? "files, not sizes" : "sizes, not files"));
  }
  return *found;
}

}  // namespace

std::vector<FamilyInfo> family_names() {
  std::vector<FamilyInfo> names;
  for (const Family& family : families()) names.push_back(family.info);
  return names;
}

std::vector<Described> region_names() {
  std::vector<Described> names;
  for (const RegionKind& kind : region_kinds()) {
    std::string description = kind.description;
    for (const auto& [key, value] : kind.defaults)
      description += fmt::format("; {} = {}", key, value);
    names.push_back({kind.name, description});
  }
  return names;
}

InstanceInfo inspect(const InstanceSpec& spec) { return family_of(spec).inspect(spec); }

void check_variant(const InstanceInfo& info, const Variant& variant) { variant_for(info, variant); }

double expected_seconds(const InstanceInfo& info, const Variant& variant, const Limits& limits) {
  // Rough fits to runs of the study's experiments.
  const auto n = static_cast<double>(info.n);
  const double step = info.is_qap      ? 1e-6 + 4e-9 * n * n + 4e-11 * n * n * n
                      : info.quadratic ? 1e-7 + 1e-9 * n
                                       : 5e-7 + 5e-9 * n;
  const double iterations =
      std::min(static_cast<double>(limits.max_outer), info.is_qap ? 20 * n : n);
  double steps = info.is_qap ? 200 * n : 20 * n;
  if (variant.warm_start) steps /= variant.early_stop ? 100 : 5;
  if (variant.face || is_automatic(variant)) steps /= 1000;
  steps = std::clamp(steps, 1.0, static_cast<double>(limits.max_inner));
  return std::min(1e-5 + iterations * steps * step, limits.time_limit);
}

std::shared_ptr<const Instance> build(const InstanceSpec& spec) {
  return family_of(spec).build(spec);
}

const std::string& content_of(const Instance& instance) { return instance.info().content; }

void write_instance(const InstanceSpec& spec, const std::filesystem::path& path) {
  const Family& family = family_of(spec);
  if (!family.write) throw InputError("the family " + family.info.name + " has no file format");
  family.inspect(spec);
  family.write(spec, path);
}

Recomputed recompute(const Instance& instance, std::span<const double> point) {
  if (point.size() != instance.dimension()) {
    throw InputError(fmt::format("the point has {} entries, and {} has {} variables", point.size(),
                                 instance.info().name, instance.dimension()));
  }
  const Evaluation phi = instance.evaluate(point);
  const std::unique_ptr<Region> region = instance.region();
  Recomputed found{region->violation(point), phi.value, std::numeric_limits<double>::quiet_NaN()};
  const auto weighed = [&](ConstSpan x) {
    return sum_terms(x.size(),
                     [&](std::size_t i) { return phi.gradient_sizes[i] * std::abs(x[i]); });
  };
  found.scale = phi.value_size + weighed(point);
  if (!std::isfinite(dot(phi.gradient, point))) return found;
  Atom vertex;
  region->minimize(phi.gradient, vertex);
  found.stationarity = dot(phi.gradient, point) - dot(vertex, phi.gradient);
  // An oracle's own sums, such as an assignment's prices, may run over any of the entries.
  const double length = sum_terms(point.size(), [&](std::size_t i) { return std::abs(point[i]); });
  found.stationarity_scale = weighed(point) + weighed(to_dense(vertex, point.size())) +
                             1e-4 * std::ranges::max(phi.gradient_sizes) * length;
  return found;
}

double least_dc_gap(const Instance& instance, const Variant& variant,
                    std::span<const double> point) {
  const std::unique_ptr<Objective> objective = instance.objective(variant);
  const std::unique_ptr<Region> region = instance.region();
  objective->move_to(point);
  Atom vertex;
  region->minimize(objective->gradient(), vertex);
  const double gap = region->gap(objective->gradient(), objective->sparse_point(), vertex);
  if (!(gap > 0)) return 0;
  const Direction direction{.sparse = &vertex, .of_point = -1, .slope = -gap};
  objective->aim(direction);
  return -LineSearch(Variant()).step(*objective, direction, 1, 0).change;
}

double permutation_cost(const Instance& instance, std::span<const int> permutation) {
  const QapData* qap = instance.qap();
  if (qap == nullptr) throw InputError(instance.info().name + " is no QAP");
  std::vector<int> sorted(permutation.begin(), permutation.end());
  std::ranges::sort(sorted);
  if (std::ssize(sorted) != qap->n || sorted.front() != 0 || sorted.back() != qap->n - 1 ||
      std::ranges::adjacent_find(sorted) != sorted.end()) {
    throw InputError(fmt::format("that is no permutation of {} items", qap->n));
  }
  return qap_cost(*qap, permutation);
}

}  // namespace dcsweep
