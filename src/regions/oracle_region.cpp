#include "regions/oracle_region.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

#include "dcsweep/extend.hpp"
#include "regions/registry.hpp"

namespace dcsweep {
namespace {

class OracleRegion final : public Region {
 public:
  OracleRegion(Domain domain, std::size_t dimension)
      : domain_(std::move(domain)), dense_(dimension) {
    abilities_.membership = domain_.violation != nullptr;
    if (!domain_.project) return;
    abilities_.project = [this](Span x) {
      const bool was_finite = is_finite(x);
      domain_.project(x);
      if (was_finite && !is_finite(x)) {
        throw std::runtime_error("the region's projection gave a point with a non-finite value");
      }
    };
  }

  void minimize(ConstSpan direction, Atom& vertex) override {
    std::fill(dense_.begin(), dense_.end(), 0.0);
    domain_.oracle(direction, dense_);
    vertex.assign(dense_);
  }

  bool is_built_in() const override { return false; }

  double violation(ConstSpan x) const override {
    return domain_.violation ? domain_.violation(x) : std::numeric_limits<double>::quiet_NaN();
  }

 private:
  Domain domain_;
  std::vector<double> dense_;
};

struct NamedOracle {
  void operator()(ConstSpan direction, Span vertex) {
    if (direction.size() != dimension || vertex.size() != dimension) {
      throw InputError("the oracle was made for dimension " + std::to_string(dimension));
    }
    region->minimize(direction, atom);
    std::fill(vertex.begin(), vertex.end(), 0.0);
    add_scaled(1, atom, vertex);
  }

  RegionChoice choice;
  std::size_t dimension;
  std::shared_ptr<Region> region = choice.make(dimension);
  Atom atom{};
};

void add_region(Definition definition, decltype(RegionType::make) make) {
  const std::string name = definition.name;
  const auto make_region = [name, make = std::move(make)](const InstanceView& view,
                                                          const Settings& settings) {
    Domain domain = make(view, settings);
    if (!domain.oracle) throw InputError("the region " + name + " gave no oracle");
    return make_oracle_region(std::move(domain), view.dimension);
  };
  region_kinds().add_users({std::move(definition), make_region});
}

}  // namespace

std::unique_ptr<Region> make_oracle_region(Domain domain, std::size_t dimension) {
  return std::make_unique<OracleRegion>(std::move(domain), dimension);
}

Domain domain_of(const Oracle& oracle, std::size_t dimension) {
  const auto* named = oracle.target<NamedOracle>();
  if (named == nullptr || named->dimension != dimension) return {.oracle = std::cref(oracle)};
  // A region of its own, as an oracle's memory decides how it breaks ties.
  const NamedOracle fresh{named->choice, dimension};
  Domain domain{.oracle = fresh};
  const std::shared_ptr<Region> region = fresh.region;
  if (region->abilities().membership) {
    domain.violation = [region](ConstSpan x) { return region->violation(x); };
  }
  if (region->abilities().project) {
    domain.project = [region](Span x) { region->abilities().project(x); };
  }
  return domain;
}

Oracle make_oracle(const std::string& region, std::size_t dimension, const Parameters& parameters) {
  if (dimension == 0) throw InputError("an oracle needs a dimension of at least 1");
  return NamedOracle{RegionChoice(region, {parameters.begin(), parameters.end()}), dimension};
}

void define_region(RegionType region) {
  if (!region.make) throw InputError("the region " + region.name + " needs a function to make it");
  add_region(users_definition(region, region.parameters), std::move(region.make));
}

void register_region(RegionDefinition region) {
  if (region.name.empty() || !region.make_oracle) {
    throw InputError("a region needs a name and an oracle");
  }
  Definition definition{region.name, region.description, 0};
  for (const auto& [key, value] : region.parameters) definition.parameters.push_back({key, value});
  const auto kept = std::make_shared<const RegionDefinition>(std::move(region));
  add_region(std::move(definition), [kept](const InstanceView& view, const Settings& settings) {
    Parameters numbers;
    for (const auto& [key, value] : settings) numbers[key] = value.number;
    Domain domain{.oracle = kept->make_oracle(view.dimension, numbers)};
    if (kept->violation)
      domain.violation = [=](ConstSpan x) { return kept->violation(x, numbers); };
    return domain;
  });
}

}  // namespace dcsweep
