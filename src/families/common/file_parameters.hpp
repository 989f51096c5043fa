// The readers' choices as parameters of a family.
#pragma once

#include <vector>

#include "formats/file_options.hpp"
#include "model/description.hpp"

namespace dcsweep {

/// `own`, followed by the options that the readers heed. These are FileReader bits.
std::vector<Parameter> with_file_parameters(std::vector<Parameter> own, unsigned readers);

/// Throws InputError for a value that its option does not take.
FileOptions file_options_of(const InstanceSpec& spec);

/// Throws InputError if a generator's parameter is set for a file, or a reader's for no file.
void check_parameters_apply(const InstanceSpec& spec, const std::vector<Parameter>& of_generator);

}  // namespace dcsweep
