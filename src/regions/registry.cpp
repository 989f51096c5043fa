#include "regions/registry.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "base/words.hpp"
#include "regions/oracle_region.hpp"

namespace dcsweep {
namespace {

double positive(const Parameters& parameters, const std::string& key) {
  const double value = parameters.at(key);
  if (value <= 0) throw InputError(fmt::format("{} must be positive, not {}", key, value));
  return value;
}

std::size_t count(const Parameters& parameters, const std::string& key) {
  const double value = positive(parameters, key);
  if (value != std::floor(value) || value > 1e9) {
    throw InputError(fmt::format("{} must be a whole number up to 1e9, not {}", key, value));
  }
  return static_cast<std::size_t>(value);
}

std::size_t side_of(std::size_t dimension) {
  const auto n = static_cast<std::size_t>(std::lround(std::sqrt(static_cast<double>(dimension))));
  if (n * n != dimension) {
    throw InputError(fmt::format("birkhoff needs n x n variables, and {} is no square", dimension));
  }
  return n;
}

std::unique_ptr<Region> checked_box(const Parameters& parameters) {
  const double lower = parameters.at("lower");
  const double upper = parameters.at("upper");
  if (lower >= upper)
    throw InputError(
        fmt::format("lower must be below upper, and {} is not below {}", lower, upper));
  return make_box(lower, upper);
}

/// Letter case, hyphens and underscores do not tell names apart.
std::string bare(const std::string& name) {
  std::string result = to_lower(name);
  std::erase_if(result, [](char c) { return c == '-' || c == '_' || c == ' '; });
  return result;
}

/// Two regions also go by longer names.
std::string folded(const std::string& name) {
  const std::string result = bare(name);
  if (result == "euclideanball" || result == "ball") return "l2ball";
  return result == "probabilitysimplex" ? "simplex" : result;
}

const RegionKind& find_kind(const std::string& name) {
  std::vector<std::string> names;
  for (const RegionKind& kind : region_kinds()) {
    if (kind.name == name) return kind;
  }
  for (const RegionKind& kind : region_kinds()) {
    if (folded(kind.name) == folded(name)) return kind;
    names.push_back(kind.name);
  }
  throw InputError(fmt::format("unknown region '{}'; {}", name, suggest(name, names)));
}

}  // namespace

std::vector<RegionKind>& region_kinds() {
  using P = const Parameters&;
  static std::vector<RegionKind> kinds{
      {"simplex",
       "the probability simplex: x >= 0 and sum x = radius",
       {{"radius", 1}},
       [](std::size_t, P p) { return make_simplex(positive(p, "radius")); }},
      {"k-sparse",
       "|x|_1 <= k tau and |x|_inf <= tau",
       {{"k", 10}, {"tau", 10}},
       [](std::size_t n, P p) { return make_k_sparse(n, count(p, "k"), positive(p, "tau")); }},
      {"l1-ball",
       "|x|_1 <= radius",
       {{"radius", 1}},
       [](std::size_t n, P p) { return make_k_sparse(n, 1, positive(p, "radius")); }},
      {"unit-simplex",
       "x >= 0 and sum x <= radius",
       {{"radius", 1}},
       [](std::size_t, P p) { return make_unit_simplex(positive(p, "radius")); }},
      {"box",
       "lower <= x <= upper",
       {{"lower", 0}, {"upper", 1}},
       [](std::size_t, P p) { return checked_box(p); }},
      {"l2-ball",
       "the Euclidean ball: |x|_2 <= radius",
       {{"radius", 1}},
       [](std::size_t, P p) { return make_euclidean_ball(positive(p, "radius")); }},
      {"birkhoff",
       "the doubly stochastic matrices",
       {},
       [](std::size_t n, P) { return make_birkhoff(side_of(n)); }},
  };
  return kinds;
}

void register_region(RegionDefinition region) {
  if (region.name.empty() || !region.make_oracle)
    throw InputError("a region needs a name and an oracle");
  for (const RegionKind& kind : region_kinds()) {
    if (folded(kind.name) == folded(region.name))
      throw InputError("there already is a region " + kind.name);
  }
  std::set<std::string> keys{"name"};  // The key under which a job names the region itself.
  for (const auto& parameter : region.parameters) {
    if (!keys.insert(bare(parameter.first)).second) {
      throw InputError(fmt::format("a job could not tell the parameter '{}' of {} from another key",
                                   parameter.first, region.name));
    }
  }
  const auto kept = std::make_shared<const RegionDefinition>(std::move(region));
  const auto make = [kept](std::size_t dimension, const Parameters& parameters) {
    std::function<double(ConstSpan)> violation;
    if (kept->violation) violation = [=](ConstSpan x) { return kept->violation(x, parameters); };
    return make_oracle_region(kept->make_oracle(dimension, parameters), dimension, violation);
  };
  region_kinds().push_back({kept->name, kept->description, kept->parameters, make});
}

RegionChoice::RegionChoice(const std::string& name, const Parameters& given) {
  const RegionKind& kind = find_kind(name);
  name_ = kind.name;
  parameters_ = kind.defaults;
  make_ = kind.make;
  set(given);
}

void RegionChoice::set(const Parameters& given) {
  for (const auto& [key, value] : given) {
    const auto known = std::find_if(parameters_.begin(), parameters_.end(),
                                    [&key = key](auto& p) { return bare(p.first) == bare(key); });
    if (known == parameters_.end()) {
      std::vector<std::string> keys;
      for (const auto& entry : parameters_) keys.push_back(entry.first);
      throw InputError(fmt::format("the region {} has no parameter '{}'; {}", name_, key,
                                   keys.empty() ? "it takes none" : suggest(key, keys)));
    }
    if (!std::isfinite(value)) throw InputError(fmt::format("{} must be finite", key));
    known->second = value;
  }
}

std::string RegionChoice::signature() const {
  std::string list;
  for (const auto& [key, value] : parameters_) {
    list += fmt::format("{}{}={}", list.empty() ? "" : ",", key, value);
  }
  return list.empty() ? name_ : name_ + "(" + list + ")";
}

}  // namespace dcsweep
