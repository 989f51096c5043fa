// Test data that the project cannot ship: QAPLIB, sample inputs and the reference solver.
#pragma once

#include <boost/test/unit_test.hpp>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <string_view>

namespace dcsweep::test {

/// $DCSWEEP_SHARED, or by default ../shared beside the checkout.
inline std::filesystem::path shared_folder() {
  const char* setting = std::getenv("DCSWEEP_SHARED");
  return setting != nullptr ? setting : DCSWEEP_SOURCE_DIR "/../shared";
}

/// Decorates a test that needs the folder: BOOST_AUTO_TEST_CASE(name, *needs_shared_folder()).
/// Without the folder it is skipped, but in CI it runs, and so fails.
inline auto needs_shared_folder() {
  return boost::unit_test::precondition(+[](boost::unit_test::test_unit_id) {
    const char* ci = std::getenv("CI");
    if (std::filesystem::is_directory(shared_folder())) return true;
    const bool required = ci != nullptr && std::string_view(ci) == "true";
    std::cerr << (required ? "missing: " : "skipped: no ") << shared_folder() << '\n';
    return required;
  });
}

}  // namespace dcsweep::test
