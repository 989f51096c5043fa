#pragma once

namespace dcsweep {

/// Which of Region::Abilities a region has, for those who must know without making one.
struct RegionFeatures {
  bool membership = false;
  bool faces = false;
  bool away_oracle = false;
  bool projection = false;
  bool symmetry = false;
  bool signed_symmetry = false;
  /// Region::is_corrected().
  bool corrected = false;
};

}  // namespace dcsweep
