// Running another program. No shell interprets its words.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace dcsweep {

struct ProcessOptions {
  /// Empty for this process's own working directory.
  std::filesystem::path folder;
  /// Variables of this process's environment that the program does not get.
  std::vector<std::string> withheld{};
};

struct ProcessResult {
  /// If false, `err` says why not.
  bool started = false;
  /// The exit status, or 128 plus the signal that ended it.
  int status = -1;
  std::string out;
  std::string err;
};

/// Finds words[0] on PATH, runs it with empty input, and waits for it.
ProcessResult run_process(std::vector<std::string> words, const ProcessOptions& options = {});

}  // namespace dcsweep
