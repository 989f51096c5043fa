// The release 69b60ca could be wrong on a few kinds of instance. Their InstanceInfo::content ends
// with a mark, so that their tasks have new ids and an old row is not taken for their result.
#pragma once

#include <string_view>

namespace dcsweep {

constexpr std::string_view kCorrectionMark = " corrected@v1";

/// Whether `content` is `former` with the mark.
inline bool is_correction_of(std::string_view content, std::string_view former) {
  return content.starts_with(former) && content.substr(former.size()).starts_with(kCorrectionMark);
}

/// The mark does not count: an old row lacks it, and a user's family may earn it for some seeds
/// only.
inline bool is_same_instance(std::string_view a, std::string_view b) {
  return a == b || is_correction_of(a, b) || is_correction_of(b, a);
}

}  // namespace dcsweep
