#include "base/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <string_view>
#include <system_error>

namespace dcsweep {
namespace {

/// A file in memory. Unlike a pipe it never fills, so nothing has to read it while the child runs.
class Capture {
 public:
  Capture() : descriptor_(memfd_create("output", MFD_CLOEXEC)) {
    if (descriptor_ < 0) throw std::system_error(errno, std::generic_category(), "memfd_create");
  }
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture() { close(descriptor_); }

  [[nodiscard]] int descriptor() const { return descriptor_; }

  [[nodiscard]] std::string text() const {
    std::string all;
    std::array<char, 4096> block{};
    for (ssize_t count = 0; (count = pread(descriptor_, block.data(), block.size(),
                                           static_cast<off_t>(all.size()))) > 0;) {
      all.append(block.data(), count);
    }
    return all;
  }

 private:
  int descriptor_;
};

}  // namespace

ProcessResult run_process(std::vector<std::string> words, const ProcessOptions& options) {
  // posix_spawn can change the folder only from glibc 2.29 on. The words stay words to the shell.
  if (!options.folder.empty()) {
    const std::string script = R"(cd -- "$0" && exec "$@")";
    words.insert(words.begin(),
                 {"/bin/sh", "-c", script, std::filesystem::absolute(options.folder)});
  }
  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (std::string& word : words) argv.push_back(word.data());
  argv.push_back(nullptr);

  std::vector<char*> environment;
  for (char** entry = environ; *entry != nullptr; ++entry) {
    const std::string_view text = *entry;
    if (std::ranges::count(options.withheld, text.substr(0, text.find('='))) == 0) {
      environment.push_back(*entry);
    }
  }
  environment.push_back(nullptr);

  const Capture out, err;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, out.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, err.descriptor(), STDERR_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environment.data());
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) return {false, -1, "", std::generic_category().message(error)};

  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw std::system_error(errno, std::generic_category(), "waitpid");
  }
  constexpr int kNotFound = 127;
  if (!options.folder.empty() && WIFEXITED(status) && WEXITSTATUS(status) == kNotFound) {
    return {false, -1, "", std::generic_category().message(ENOENT)};
  }
  return {true, WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), out.text(),
          err.text()};
}

}  // namespace dcsweep
