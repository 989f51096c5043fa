#pragma once

namespace dcsweep {

/// What a region offers beyond its oracle: which methods of Region work, and its symmetries.
struct RegionFeatures {
  /// violation() and longest_step()
  bool membership = false;
  /// face()
  bool faces = false;
  /// maximize_on_support()
  bool away_oracle = false;
  /// Whether exchanging two coordinates keeps a point inside, and whether negating them does too.
  bool symmetry = false;
  bool signed_symmetry = false;
};

}  // namespace dcsweep
