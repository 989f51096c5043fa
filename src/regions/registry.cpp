#include "regions/registry.hpp"

namespace dcsweep {

RegionKind simplex_kind();
RegionKind k_sparse_kind();
RegionKind l1_ball_kind();
RegionKind unit_simplex_kind();
RegionKind box_kind();
RegionKind euclidean_ball_kind();
RegionKind birkhoff_kind();

namespace {

/// Two regions also go by longer names.
std::string folded_region_name(std::string_view name) {
  const std::string result = bare_name(name);
  if (result == "euclideanball" || result == "ball") return "l2ball";
  return result == "probabilitysimplex" ? "simplex" : result;
}

}  // namespace

Registry<RegionKind>& region_kinds() {
  static Registry<RegionKind> kinds("region",
                                    {
                                        simplex_kind(),
                                        k_sparse_kind(),
                                        l1_ball_kind(),
                                        unit_simplex_kind(),
                                        box_kind(),
                                        euclidean_ball_kind(),
                                        birkhoff_kind(),
                                    },
                                    folded_region_name);
  return kinds;
}

RegionChoice::RegionChoice(const std::string& name, const Settings& given)
    : kind_(&region_kinds().get(name)), parameters_(complete(*kind_, "region", given)) {}

void RegionChoice::set(const Settings& given) {
  const Settings all = complete(*kind_, "region", given);
  for (const auto& entry : given) {
    const std::string& key = find_parameter(kind_->parameters, entry.first)->name;
    parameters_[key] = all.at(key);
  }
}

std::string RegionChoice::signature() const {
  Settings shown = parameters_;
  std::erase_if(shown, [](const auto& entry) { return entry.second == Value(""); });
  return name() + bracketed(shown) + version_mark(*kind_);
}

}  // namespace dcsweep
