// How large a number in an instance file may be.
#pragma once

namespace dcsweep {

/// A QAP's f and g, and any squared norm, are sums of products of two entries. With up to 1e12
/// terms, this leaves them a factor of 1e16 below the largest double.
constexpr double kMaxEntry = 1e140;

}  // namespace dcsweep
