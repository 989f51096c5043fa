// A QAP from a file of any format, with the solution that lies beside it.
#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "base/words.hpp"
#include "formats/arrays/named_arrays.hpp"
#include "formats/qap/qap_file.hpp"
#include "formats/qap/solution_file.hpp"
#include "formats/text/input_file.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxSolutionBytes = std::size_t{1} << 20;

void add_solution(const fs::path& instance, QapFile& file) {
  for (const char* extension : {".sln", ".SLN", ".Sln"}) {
    const fs::path path = without_gz(instance).replace_extension(extension);
    std::error_code unreadable;
    if (!fs::exists(fs::symlink_status(path, unreadable))) continue;
    try {
      const Solution solution = parse_solution(read_text(path, kMaxSolutionBytes), file.data);
      file.best_known = std::fmin(file.best_known, solution.cost);
      for (const std::string& warning : solution.warnings) {
        file.warnings.push_back(path.string() + ": " + warning);
      }
    } catch (const InputError& error) {
      const std::string_view cause = error.what();
      const std::string place = cause.starts_with(path.string()) ? "" : path.string() + ": ";
      file.warnings.push_back(fmt::format("{}{}; the solution is ignored", place, cause));
    }
    return;
  }
}

QapFile qap_from_text(const fs::path& path, const FileOptions& options) {
  const std::string text = decode_text(read_unpacked(path));
  const std::string extension = format_extension(path);
  try {
    return parse_qap(text, extension == ".qap", options.linear);
  } catch (const InputError& error) {
    if (extension != ".sln") throw;
    throw InputError(fmt::format("{} (a .sln file is a solution, not an instance)", error.what()));
  }
}

QapFile qap_from_arrays(NamedArrays& arrays, const FileOptions& options) {
  std::vector<std::string> names{"A", "B"};
  if (options.linear || arrays.has("C")) names.emplace_back("C");
  for (const std::string& name : names) {
    if (arrays.has(name)) continue;
    throw InputError(fmt::format(
        "{} is missing: a QAP has the matrices A and B, and C for a linear term; this file has {}",
        name, arrays.listing()));
  }
  const std::size_t n = square_size("A", arrays.describe("A"), kMaxQapSize);
  for (const std::string& name : names) check_square(name, arrays.describe(name), n);
  const auto read = [&](const std::string& name) { return to_dense(arrays.read_finite(name)); };
  QapFile file;
  file.data = {static_cast<int>(n), read("A"), read("B")};
  if (arrays.has("C")) file.data.linear = read("C");
  arrays.warn_of_unused(names);
  file.warnings = std::move(arrays.warnings);
  return file;
}

}  // namespace

QapFile read_qap(const fs::path& path, const FileOptions& options) {
  QapFile file = naming_file(path, [&] {
    const auto arrays = open_arrays(path);
    return arrays ? qap_from_arrays(*arrays, options) : qap_from_text(path, options);
  });
  add_solution(path, file);
  return file;
}

}  // namespace dcsweep
