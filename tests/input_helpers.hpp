// For tests that write a file and hand it to a reader.
#pragma once

#include <boost/test/unit_test.hpp>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <initializer_list>
#include <string>
#include <string_view>

#include "dcsweep/run.hpp"

namespace dcsweep::test {

/// A new folder that goes away with the object.
class ScratchFolder {
 public:
  ScratchFolder() {
    std::string name = std::filesystem::temp_directory_path() / "dcsweep-test-XXXXXX";
    BOOST_REQUIRE(mkdtemp(name.data()) != nullptr);
    folder = std::filesystem::canonical(name);
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() { std::filesystem::remove_all(folder); }

  std::filesystem::path put(const std::string& name, std::string_view bytes) const {
    const std::filesystem::path path = folder / name;
    std::filesystem::create_directories(path.parent_path());
    std::ofstream(path, std::ios::binary) << bytes;
    return path;
  }

  std::filesystem::path folder;
};

inline void check_mentions(const std::string& message,
                           std::initializer_list<std::string_view> parts) {
  for (const std::string_view part : parts) {
    BOOST_TEST(message.find(part) != std::string::npos, "'" << part << "' in: " << message);
  }
}

/// Checks that `action` throws an InputError whose message holds every one of `parts`.
template <class Action>
void check_refused(Action action, std::initializer_list<std::string_view> parts) {
  try {
    action();
    BOOST_ERROR("accepted, where a refusal should mention '" << *parts.begin() << "'");
  } catch (const InputError& error) {
    check_mentions(error.what(), parts);
  }
}

}  // namespace dcsweep::test
