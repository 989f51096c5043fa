#include "regions/registry.hpp"

#include "regions/region_file.hpp"

namespace dcsweep {

RegionKind simplex_kind();
RegionKind k_sparse_kind();
RegionKind l1_ball_kind();
RegionKind unit_simplex_kind();
RegionKind box_kind();
RegionKind euclidean_ball_kind();
RegionKind birkhoff_kind();
RegionKind hypersimplex_kind();
RegionKind lp_ball_kind();
RegionKind polytope_kind();
RegionKind nuclear_ball_kind();
RegionKind spectraplex_kind();

namespace {

/// Some regions also go by longer names.
std::string folded_region_name(std::string_view name) {
  const std::string result = bare_name(name);
  if (result == "euclideanball" || result == "ball") return "l2ball";
  if (result == "nuclearnormball") return "nuclearball";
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
                                        hypersimplex_kind(),
                                        lp_ball_kind(),
                                        polytope_kind(),
                                        nuclear_ball_kind(),
                                        spectraplex_kind(),
                                    },
                                    folded_region_name);
  return kinds;
}

RegionChoice::RegionChoice(const std::string& name, const Settings& given)
    : kind_(&region_kinds().get(name)), parameters_(complete(*kind_, "region", {})) {
  set(given);
}

void RegionChoice::set(const Settings& given) {
  const Settings all = complete(*kind_, "region", given);
  for (const auto& entry : given) {
    const std::string& key = find_parameter(kind_->parameters, entry.first)->name;
    const auto setting = parameters_.insert_or_assign(key, all.at(key)).first;
    if (is_file(*setting)) pin_file(setting->second);
  }
}

std::string RegionChoice::signature() const {
  Settings shown = parameters_;
  std::erase_if(shown, [](const auto& entry) { return entry.second == Value(""); });
  for (auto& setting : shown) {
    if (is_file(setting)) setting.second = to_string(file_content(setting.second));
  }
  return name() + bracketed(shown) + version_mark(*kind_);
}

}  // namespace dcsweep
