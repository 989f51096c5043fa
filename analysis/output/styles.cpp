#include "analysis/output/styles.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "base/hash.hpp"

namespace dcsweep::analysis {
namespace {

/// Okabe and Ito's colours, then black and some of Tol's. Dashes and markers alone tell any two
/// apart, as they must in grey print.
constexpr std::array<Style, 12> kStyles{{{"#E69F00", "2,4", 8},
                                         {"#D55E00", "10,5", 9},
                                         {"#56B4E9", "10,4,2,4", 4},
                                         {"#009E73", "5,4", 5},
                                         {"#CC79A7", "18,5", 6},
                                         {"#0072B2", "", 7},
                                         {"#000000", "10,4,2,4,2,4", 2},
                                         {"#882255", "18,4,5,4", 13},
                                         {"#999933", "2,8", 10},
                                         {"#332288", "2,4,2,10", 12},
                                         {"#777777", "30,4", 11},
                                         {"#117733", "7,4,7,12", 1}}};

}  // namespace

Styles::Styles(const std::vector<Named>& variants) : slots_(variants.size()) {
  std::set<std::size_t> taken;
  std::map<std::string, std::size_t> others;
  for (std::size_t variant = 0; variant < slots_.size(); ++variant) {
    const std::string& label = variants[variant].label;
    slots_[variant] = std::ranges::find(kStudyVariants, label) - kStudyVariants.begin();
    if (slots_[variant] < kStudyVariants.size()) {
      taken.insert(slots_[variant]);
    } else {
      others.emplace(label, variant);
    }
  }
  const std::size_t spare = kStyles.size() - kStudyVariants.size();
  for (const auto& [label, variant] : others) {
    const std::size_t wish = hash_bytes(label).low % spare;
    // First the spare styles, then those of the study's absent variants, then new combinations.
    for (std::size_t tries = 0;; ++tries) {
      slots_[variant] =
          tries < spare ? kStudyVariants.size() + (wish + tries) % spare : tries - spare;
      if (taken.insert(slots_[variant]).second) break;
    }
  }
}

Style Styles::of(std::uint32_t variant) const {
  const std::size_t slot = slots_[variant];
  Style style = kStyles[(slot + 5 * (slot / kStyles.size())) % kStyles.size()];
  style.colour = kStyles[slot % kStyles.size()].colour;
  return style;
}

std::vector<LegendEntry> Styles::legend(const Comparison& comparison) const {
  std::vector<LegendEntry> entries;
  entries.reserve(comparison.width());
  for (const std::uint32_t variant : comparison.variants) {
    entries.push_back({comparison.data->variants[variant].display.plain, of(variant)});
  }
  return entries;
}

}  // namespace dcsweep::analysis
