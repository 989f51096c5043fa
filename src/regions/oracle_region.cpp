#include "regions/oracle_region.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "regions/registry.hpp"

namespace dcsweep {
namespace {

class OracleRegion final : public Region {
 public:
  OracleRegion(Oracle oracle, std::size_t dimension, std::function<double(ConstSpan)> violation)
      : oracle_(std::move(oracle)), violation_(std::move(violation)), dense_(dimension) {}

  void minimize(ConstSpan direction, Atom& vertex) override {
    std::fill(dense_.begin(), dense_.end(), 0.0);
    oracle_(direction, dense_);
    vertex.assign(dense_);
  }

  RegionFeatures features() const override { return {.membership = violation_ != nullptr}; }

  bool is_built_in() const override { return false; }

  double violation(ConstSpan x) const override {
    return violation_ ? violation_(x) : std::numeric_limits<double>::quiet_NaN();
  }

 private:
  Oracle oracle_;
  std::function<double(ConstSpan)> violation_;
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

}  // namespace

std::unique_ptr<Region> make_oracle_region(Oracle oracle, std::size_t dimension,
                                           std::function<double(ConstSpan)> violation) {
  return std::make_unique<OracleRegion>(std::move(oracle), dimension, std::move(violation));
}

Oracle make_oracle(const std::string& region, std::size_t dimension, const Parameters& parameters) {
  if (dimension == 0) throw InputError("an oracle needs a dimension of at least 1");
  return NamedOracle{RegionChoice(region, parameters), dimension};
}

std::unique_ptr<Region> region_behind(const Oracle& oracle, std::size_t dimension) {
  const auto* named = oracle.target<NamedOracle>();
  if (named != nullptr && named->dimension == dimension) return named->choice.make(dimension);
  return make_oracle_region(std::cref(oracle), dimension);
}

}  // namespace dcsweep
