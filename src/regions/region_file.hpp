// The parameter `file` of a region. The file's content, not its path, goes into a task's id.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "base/hash.hpp"
#include "dcsweep/parameters.hpp"
#include "regions/constraints.hpp"

namespace dcsweep {

constexpr const char* kFileParameter = "file";

Parameter file_parameter(std::string description);

/// Whether it names a file.
bool is_file(const Settings::value_type& setting);

/// Empty if they name none.
std::filesystem::path file_among(const Settings& settings);

/// Ties the value to what its file holds at present, so that an id and the regions made under it
/// agree even if the file changes later. A word has no use for `number`, which then says which
/// reading this is. A file is read again only once it has changed. Throws InputError.
void pin_file(Value& file);

// These take a value that is pinned.

Hash file_content(const Value& file);

/// Parses and checks each reading once. Throws InputError that names the file.
std::unique_ptr<Region> region_from_file(const Value& file,
                                         LinearConstraints (*parse)(std::string_view text),
                                         std::size_t dimension);

}  // namespace dcsweep
