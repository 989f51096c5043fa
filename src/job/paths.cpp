#include "job/paths.hpp"

#include <fmt/format.h>
#include <glob.h>
#include <pwd.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>

#include "base/text.hpp"
#include "dcsweep/run.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view kNameCharacters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_0123456789";

std::string escape(std::string_view text, std::string_view special) {
  std::string escaped;
  for (const char c : text) {
    if (special.find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

std::string home_of(const std::string& user) {
  const passwd* account = getpwnam(user.c_str());
  if (account == nullptr) throw InputError(fmt::format("there is no user {}", quote(user)));
  return account->pw_dir;
}

/// Takes "$NAME" or "${NAME}" off the front, and gives the name; empty if there is neither.
std::string take_variable(std::string_view& text) {
  if (!text.starts_with('$')) return "";
  const std::size_t braces = text.starts_with("${") ? 1 : 0;
  const std::size_t end =
      std::min(text.find_first_not_of(kNameCharacters, 1 + braces), text.size());
  std::string name(text.substr(1 + braces, end - 1 - braces));
  if (braces == 1 && (name.empty() || !text.substr(end).starts_with('}'))) {
    throw InputError(fmt::format("{} is not of the form ${{NAME}}", quote(text)));
  }
  if (name.empty() || (name[0] >= '0' && name[0] <= '9')) return "";
  text.remove_prefix(end + braces);
  return name;
}

std::vector<fs::path> matching_files(const std::string& pattern) {
  glob_t found{};
  std::vector<std::string> names;
  if (glob(pattern.c_str(), GLOB_MARK | GLOB_NOSORT | GLOB_BRACE, nullptr, &found) == 0) {
    names.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  }
  globfree(&found);
  std::ranges::sort(names);
  std::vector<fs::path> files;
  for (const std::string& name : names) {
    if (!name.ends_with('/')) files.push_back(absolute_path(name));
  }
  return files;
}

}  // namespace

const std::string& PathResolver::variable(const std::string& name) {
  const char* value = std::getenv(name.c_str());
  if (value == nullptr || *value == '\0') {
    throw InputError(fmt::format("${0} is not set; export {0}=..., or write the path out", name));
  }
  return variables_[name] = value;
}

std::string PathResolver::expand(std::string_view written, bool as_pattern) {
  // A variable may hold a pattern's * and ?, but brackets in it are part of a folder's name.
  const std::string_view special = as_pattern ? "\\[]{}" : "";
  std::string result;
  if (written.starts_with('~')) {
    const std::string user(written.substr(1, written.find_first_of("/\\") - 1));
    result = escape(user.empty() ? variable("HOME") : home_of(user), special);
    written.remove_prefix(1 + user.size());
  }
  while (!written.empty()) {
    if (const std::string name = take_variable(written); !name.empty()) {
      result += escape(variable(name), special);
    } else {
      result += written.front() == '\\' ? '/' : written.front();
      written.remove_prefix(1);
    }
  }
  return result;
}

fs::path PathResolver::path(std::string_view written) {
  return absolute_path(directory_ / expand(written, false));
}

std::vector<fs::path> PathResolver::files(std::string_view written) {
  const fs::path literal = path(written);
  std::error_code ignored;
  if (fs::is_directory(literal, ignored)) {
    throw InputError(fmt::format("{} is a folder; name its files, as in \"{}\"", quote(written),
                                 (fs::path(written) / "*.dat").string()));
  }
  if (fs::exists(literal, ignored)) return {literal};
  if (written.find("**") != std::string_view::npos) {
    throw InputError("** is not supported; give a pattern for each depth, as in \"*/*.dat\"");
  }
  const fs::path root = escape(directory_.string(), "\\[]{}*?");
  std::vector<fs::path> found = matching_files(root / expand(written, true));
  if (!found.empty()) return found;
  throw InputError(fmt::format(
      "{} matches no file (as {}); check the spelling, and that it is relative to the job file",
      quote(written), literal.string()));
}

fs::path absolute_path(const fs::path& path) {
  fs::path result;
  for (const fs::path& part : fs::absolute(path.empty() ? "." : path)) {
    if (part != "." && !part.empty()) result /= part;
  }
  return result;
}

void check_rereadable(const fs::path& file) {
  std::error_code ignored;
  if (!fs::is_other(fs::status(file, ignored))) return;
  throw InputError(file.string() + " is a pipe or a device; save the instance to a file first");
}

void check_writable(const fs::path& file) {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("cannot write {}: {}", file.string(), cause));
  };
  std::error_code ignored;
  if (file.empty()) throw InputError("the name of the file to write is empty");
  if (fs::is_directory(file, ignored)) refuse("it is a folder; name a file in it");
  if (fs::exists(file, ignored) && access(file.c_str(), W_OK) != 0) {
    refuse("it is read-only; choose another name, or allow writing with chmod");
  }
  if (fs::is_other(fs::status(file, ignored))) return;  // A pipe or device, such as /dev/stdout.
  // Only trying tells: access() lets root through, and network file systems decide for themselves.
  std::string probe = absolute_path(file).parent_path() / ".dcsweep-XXXXXX";
  const int descriptor = mkstemp(probe.data());
  if (descriptor < 0) {
    const std::string cause = std::generic_category().message(errno);
    const bool has_folder = fs::exists(absolute_path(file).parent_path(), ignored);
    refuse(has_folder ? cause + "; choose a folder that you can write to"
                      : "its folder does not exist; make it with mkdir -p");
  }
  close(descriptor);
  unlink(probe.c_str());
}

}  // namespace dcsweep
