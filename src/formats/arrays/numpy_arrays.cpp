// .npy and .npz files.
#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "base/text.hpp"
#include "formats/arrays/array_sources.hpp"
#include "formats/arrays/npy.hpp"
#include "formats/arrays/sparse_parts.hpp"
#include "formats/text/input_file.hpp"

#ifdef DCSWEEP_HAVE_LIBZIP
#include <zip.h>
#endif

namespace dcsweep {
namespace {

MatrixData read_npy_matrix(NpyReader reader) {
  return dense_matrix(reader.info(), reader.numbers(), false);
}

class NpyArray final : public NamedArrays {
 public:
  explicit NpyArray(std::filesystem::path path) : path_(std::move(path)) {}

  [[nodiscard]] std::vector<std::string> names() const override { return {"Q"}; }
  ArrayInfo describe(const std::string& name) override { return open(name).info(); }
  MatrixData read(const std::string& name) override { return read_npy_matrix(open(name)); }

 private:
  [[nodiscard]] NpyReader open(const std::string& name) const {
    const auto file = std::make_shared<std::ifstream>(path_, std::ios::binary);
    const auto source = [file](char* out, std::size_t count) {
      return file->read(out, static_cast<std::streamsize>(count)).good();
    };
    return {name, source, std::filesystem::file_size(path_)};
  }

  std::filesystem::path path_;
};

#ifdef DCSWEEP_HAVE_LIBZIP

class NpzArrays final : public NamedArrays {
 public:
  explicit NpzArrays(const std::filesystem::path& path)
      : archive_(zip_open(path.c_str(), ZIP_RDONLY, nullptr), zip_discard),
        file_bytes_(std::filesystem::file_size(path)) {
    if (!archive_) throw InputError("this zip or .npz file is damaged or cut short");
    bool has_array = false;
    for (zip_int64_t k = 0; k < zip_get_num_entries(archive_.get(), 0); ++k) {
      const char* stored = zip_get_name(archive_.get(), k, 0);
      std::string name = stored != nullptr ? stored : "";
      if (name.ends_with(".npy")) {
        name.resize(name.size() - 4);
        has_array = true;
      }
      if (!members_.emplace(name, k).second) throw InputError(quote(name) + " is stored twice");
    }
    if (!has_array) {
      throw InputError(
          "this is a zip archive or a workbook, with no NumPy array; unpack it, or save it as "
          "text");
    }
    find_sparse_matrices();
  }

  [[nodiscard]] std::vector<std::string> names() const override { return names_; }

  ArrayInfo describe(const std::string& name) override {
    return prefixes_.contains(name) ? describe_sparse(parts(name)) : open(name).info();
  }

  MatrixData read(const std::string& name) override {
    if (!prefixes_.contains(name)) return read_npy_matrix(open(name));
    return as_matrix(assemble_sparse(parts(name), warnings));
  }

 private:
  /// The parts of Q are Q_data, Q.data or Q/data and so on; save_npz writes them with no prefix.
  void find_sparse_matrices() {
    std::map<std::string, zip_int64_t> others = members_;
    for (const auto& [member, index] : members_) {
      if (!member.ends_with("data")) continue;
      const std::string prefix = member.substr(0, member.size() - 4);
      const std::string name = prefix.empty() ? "Q" : prefix.substr(0, prefix.size() - 1);
      const auto has = [&](const std::string& part) { return members_.contains(prefix + part); };
      if (!prefix.empty() && std::string_view("_./").find(prefix.back()) == std::string::npos)
        continue;
      if (!has_sparse_parts(has) || members_.contains(name)) continue;
      if (!prefixes_.emplace(name, prefix).second) continue;
      names_.push_back(name);
      std::erase_if(others, [&](const auto& other) {
        return other.first.starts_with(prefix) && is_sparse_part(other.first.substr(prefix.size()));
      });
    }
    for (const auto& other : others) names_.push_back(other.first);
  }

  [[nodiscard]] SparseParts parts(const std::string& name) const {
    const std::string prefix = prefixes_.at(name);
    SparseParts found{name, "", {}, {}, {}};
    found.describe = [this, prefix](const std::string& part) -> std::optional<ArrayInfo> {
      if (!members_.contains(prefix + part)) return std::nullopt;
      return open(prefix + part).info();
    };
    found.read = [this, prefix](const std::string& part) { return open(prefix + part).numbers(); };
    if (members_.contains(prefix + "format")) found.format = open(prefix + "format").text();
    if (const auto shape = found.describe("shape"); shape && shape->checked_count(name) == 2) {
      found.shape = found.read("shape");
    }
    return found;
  }

  [[nodiscard]] NpyReader open(const std::string& member) const {
    const zip_int64_t index = members_.at(member);
    zip_stat_t sizes;
    zip_file_t* opened = zip_stat_index(archive_.get(), index, 0, &sizes) == 0
                             ? zip_fopen_index(archive_.get(), index, 0)
                             : nullptr;
    if (opened == nullptr) {
      throw InputError(fmt::format("cannot open {}: {}", member, zip_strerror(archive_.get())));
    }
    const std::shared_ptr<zip_file_t> file(opened, zip_fclose);
    if (sizes.size / kMaxDeflateRatio > std::min<std::size_t>(sizes.comp_size, file_bytes_)) {
      throw InputError(
          fmt::format("{} claims {} bytes, more than this file can hold", member, sizes.size));
    }
    const auto source = [file, left = sizes.size](char* out, std::size_t count) mutable {
      if (zip_fread(file.get(), out, count) != static_cast<zip_int64_t>(count)) return false;
      left -= count;
      // libzip compares the checksum only when it meets the end.
      char beyond = 0;
      return left > 0 || zip_fread(file.get(), &beyond, 1) == 0;
    };
    return {member, source, sizes.size};
  }

  std::unique_ptr<zip_t, void (*)(zip_t*)> archive_;
  std::size_t file_bytes_;
  std::map<std::string, zip_int64_t> members_;
  /// Of the parts of each sparse matrix.
  std::map<std::string, std::string> prefixes_;
  std::vector<std::string> names_;
};

#endif

}  // namespace

std::unique_ptr<NamedArrays> open_npy_array(const std::filesystem::path& path) {
  return std::make_unique<NpyArray>(path);
}

std::unique_ptr<NamedArrays> open_npz_arrays([[maybe_unused]] const std::filesystem::path& path) {
#ifdef DCSWEEP_HAVE_LIBZIP
  return std::make_unique<NpzArrays>(path);
#else
  refuse_without_library("a zip or .npz file", "libzip", "libzip-dev");
#endif
}

}  // namespace dcsweep
