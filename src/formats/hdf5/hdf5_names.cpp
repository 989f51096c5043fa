#include "formats/hdf5/hdf5_names.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"

namespace dcsweep::h5 {
namespace {

constexpr std::size_t kMaxNamesShown = 50;

template <class Info>
herr_t add_name(hid_t /*parent*/, const char* name, const Info* /*info*/, void* names) {
  static_cast<std::vector<std::string>*>(names)->emplace_back(name);
  return 0;
}

std::vector<std::string> attribute_names(hid_t file, const std::string& object) {
  std::vector<std::string> names;
  check(H5Aiterate_by_name(file, object.c_str(), H5_INDEX_NAME, H5_ITER_INC, nullptr,
                           add_name<H5A_info_t>, &names, H5P_DEFAULT),
        "list its attributes");
  return names;
}

}  // namespace

bool is_bookkeeping(std::string_view name) {
  constexpr std::string_view kNames =
      "#refs# #subsystem# _types CLASS FLAVOR PYTABLES_FORMAT_VERSION TITLE VERSION "
      "DIMENSION_LIST _FillValue _NCProperties";
  return name.starts_with("MATLAB_") || name.starts_with("_Netcdf4") ||
         std::ranges::count(split(kNames, ' '), name) > 0;
}

bool is_group(hid_t file, const std::string& name) {
  const hid_t group = H5Gopen2(file, name.c_str(), H5P_DEFAULT);
  return group >= 0 && H5Gclose(group) >= 0;
}

std::vector<std::string> root_names(hid_t file) {
  std::vector<std::string> names;
  check(H5Literate(file, H5_INDEX_NAME, H5_ITER_INC, nullptr, add_name<H5L_info_t>, &names),
        "list its datasets");
  return names;
}

std::string describe_unused(hid_t file, const std::vector<std::string>& used) {
  std::vector<std::string> unused;
  for (const std::string& name : root_names(file)) {
    if (std::ranges::count(used, name) > 0 || is_bookkeeping(name)) continue;
    unused.push_back((is_group(file, name) ? "the group " : "") + quote(name));
  }
  const auto add_attributes = [&](const std::string& object, const std::string& owner) {
    for (const std::string& name : attribute_names(file, object)) {
      if (!is_bookkeeping(name)) unused.push_back("the attribute " + quote(name) + owner);
    }
  };
  add_attributes(".", "");
  for (const std::string& name : used) {
    // A sparse matrix keeps its shape and format in its group's attributes.
    const auto holds_it = [&name](const std::string& one) { return one.starts_with(name + "/"); };
    if (!is_group(file, name) || std::ranges::any_of(used, holds_it))
      add_attributes(name, " of " + name);
  }
  const std::size_t hidden = unused.size() - std::min(unused.size(), kMaxNamesShown);
  unused.resize(unused.size() - hidden);
  if (hidden > 0) unused.push_back(fmt::format("and {} more", hidden));
  return fmt::to_string(fmt::join(unused, ", "));
}

}  // namespace dcsweep::h5
