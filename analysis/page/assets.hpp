// The files that the page carries. CMake puts them into the program.
#pragma once

#include <string_view>

namespace dcsweep::analysis {

std::string_view page_style();
std::string_view tables_script();
std::string_view charts_script();
/// Chart.js, or nothing if it was not found.
std::string_view chart_library();

}  // namespace dcsweep::analysis
