#include "formats/hdf5/hdf5_storage.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <new>
#include <optional>

#include "base/text.hpp"
#include "formats/hdf5/lzf.hpp"

namespace dcsweep::h5 {
namespace {

namespace fs = std::filesystem;
using Index = std::vector<hsize_t>;

constexpr std::string_view kReadLayout = "read a dataset's layout";
constexpr H5Z_filter_t kLzfFilter = 32000;
constexpr int kMaxVirtualDepth = 8;
constexpr hssize_t kMaxVirtualEntries = hssize_t{1} << 30;

/// As HDF5 asks of a filter: replaces the buffer, and gives the length of its data or 0.
std::size_t decode_lzf_chunk(unsigned flags, std::size_t parameter_count,
                             const unsigned* parameters, std::size_t length, std::size_t* capacity,
                             void** buffer) try {
  if ((flags & H5Z_FLAG_REVERSE) == 0) return 0;
  const auto bytes = lzf_decompress({static_cast<const char*>(*buffer), length});
  if (!bytes || bytes->empty()) return 0;
  // HDF5 reads a whole chunk from the buffer, and h5py's third parameter is a chunk's size.
  const std::size_t room =
      std::max<std::size_t>(bytes->size(), parameter_count > 2 ? parameters[2] : 0);
  void* decoded = H5allocate_memory(room, true);
  if (decoded == nullptr) return 0;
  std::memcpy(decoded, bytes->data(), bytes->size());
  H5free_memory(std::exchange(*buffer, decoded));
  *capacity = room;
  return bytes->size();
} catch (const std::bad_alloc&) {
  return 0;
}

/// h5py may share this process and this HDF5, and its own filter also compresses.
void register_lzf() {
  if (H5Zfilter_avail(kLzfFilter) > 0) return;
  static const H5Z_class2_t kFilter{H5Z_CLASS_T_VERS, kLzfFilter,      0, 1, "lzf", nullptr,
                                    nullptr,          decode_lzf_chunk};
  check(H5Zregister(&kFilter), "set up LZF");
}

/// For the calls that fill a buffer with a name, and give its length.
template <class Getter>
std::string text_from(Getter get) {
  std::string text(check(get(nullptr, 0), kReadLayout), '\0');
  check(get(text.data(), text.size() + 1), kReadLayout);
  return text;
}

fs::path file_of(hid_t object) {
  return text_from([&](char* out, std::size_t size) { return H5Fget_name(object, out, size); });
}

/// Empty unless `name` is a soft or an external link.
std::string link_target(hid_t file, const std::string& name) {
  H5L_info_t link{};
  if (H5Lget_info(file, name.c_str(), &link, H5P_DEFAULT) < 0 || link.type == H5L_TYPE_HARD) {
    return "";
  }
  std::string value(link.u.val_size, '\0');
  check(H5Lget_val(file, name.c_str(), value.data(), value.size(), H5P_DEFAULT), kReadLayout);
  if (link.type == H5L_TYPE_SOFT) return quote(value.substr(0, value.find('\0')));
  const char* other_file = nullptr;
  const char* object = nullptr;
  check(H5Lunpack_elink_val(value.data(), value.size(), nullptr, &other_file, &object),
        kReadLayout);
  return fmt::format("{} in the file {}", quote(object), quote(other_file));
}

/// Looks where HDF5 looks for a virtual dataset's source, and in its order.
std::optional<fs::path> find_source(hid_t dataset, const fs::path& written) {
  fs::path holder = file_of(dataset);
  if (written == ".") return holder;
  const fs::path name = written.is_absolute() ? written.filename() : written;
  std::vector<fs::path> places;
  if (written.is_absolute()) places.push_back(written);
  if (const char* prefixes = std::getenv("HDF5_VDS_PREFIX")) {  // NOLINT(concurrency-mt-unsafe)
    for (const std::string_view prefix : split(prefixes, ':')) {
      places.push_back(
          replace_all(prefix, "${ORIGIN}", fs::absolute(holder).parent_path().string()) / name);
    }
  }
  places.insert(places.end(), {holder.parent_path() / name, name,
                               fs::weakly_canonical(holder).parent_path() / name});
  std::error_code unreadable;
  for (const fs::path& place : places) {
    if (fs::exists(place, unreadable)) return place;
  }
  return std::nullopt;
}

/// The entries from `first` to `last`, both included.
struct Block {
  Index first;
  Index last;
};

Block whole_block(hid_t dataset) {
  Index last = shape_of(dataset);
  for (hsize_t& extent : last) --extent;
  return {Index(last.size()), last};
}

/// The first entry of the block whose chunk is not in the file.
std::optional<Index> first_unwritten(hid_t dataset, hid_t options, const Block& block) {
  const std::size_t rank = block.first.size();
  Index chunk(rank);
  check(H5Pget_chunk(options, static_cast<int>(rank), chunk.data()), kReadLayout);
  Index origin = block.first;
  for (std::size_t k = 0; k < rank; ++k) origin[k] -= origin[k] % chunk[k];
  for (Index at = origin;;) {
    hsize_t bytes = 0;
    if (H5Dget_chunk_storage_size(dataset, at.data(), &bytes) < 0 || bytes == 0) return at;
    std::size_t k = rank;
    for (; k > 0; --k) {
      at[k - 1] += chunk[k - 1];
      if (at[k - 1] <= block.last[k - 1]) break;
      at[k - 1] = origin[k - 1];
    }
    if (k == 0) return std::nullopt;
  }
}

/// HDF5 reads zeros past the end of an external file.
void check_external_files(hid_t dataset, hid_t options, const std::string& label) {
  const Handle access(H5Dget_access_plist(dataset), kReadLayout);
  const Handle type(H5Dget_type(dataset), kReadLayout);
  const fs::path prefix = text_from(
      [&](char* out, std::size_t size) { return H5Pget_efile_prefix(access, out, size); });
  hsize_t left = H5Tget_size(type);
  for (const hsize_t extent : shape_of(dataset)) left *= extent;
  for (int k = 0; k < H5Pget_external_count(options) && left > 0; ++k) {
    std::array<char, 4096> name{};
    off_t offset = 0;
    hsize_t size = 0;
    check(H5Pget_external(options, k, name.size() - 1, name.data(), &offset, &size), kReadLayout);
    const fs::path path = fs::absolute(prefix / name.data());
    std::error_code error;
    const std::uintmax_t found = fs::file_size(path, error);
    const hsize_t needed = offset + std::min(size, left);
    if (error || found < needed) {
      throw Error(
          fmt::format("{} is stored in the external file {}, which {}", label, quote(path.string()),
                      error ? "cannot be read: " + error.message()
                            : fmt::format("is cut short: it has {} bytes of {}", found, needed)));
    }
    left -= std::min(size, left);
  }
}

/// The part of a source that a virtual dataset takes `count` entries from.
Block mapped_block(hid_t source, hid_t selection, hssize_t count, const std::string& label) {
  const Handle space(H5Dget_space(source), kReadLayout);
  const Block whole = whole_block(source);
  Block block = whole;
  const hssize_t entries = H5Sget_simple_extent_npoints(space);
  bool fits = entries == count;
  if (H5Sget_select_type(selection) != H5S_SEL_ALL) {
    fits = entries >= count && H5Sget_simple_extent_ndims(selection) == std::ssize(whole.last) &&
           H5Sget_select_bounds(selection, block.first.data(), block.last.data()) >= 0 &&
           std::ranges::equal(block.last, whole.last, std::less_equal());
  }
  if (fits) return block;
  throw Error(fmt::format("{} is of shape {}, which is not what the virtual dataset expects", label,
                          fmt::join(shape_of(source), " x ")));
}

class StorageCheck {
 public:
  explicit StorageCheck(std::vector<std::string>& warnings) : warnings_(warnings) {}

  void check_block(hid_t dataset, const Block& block, const std::string& label, int depth) {
    const Handle options(H5Dget_create_plist(dataset), kReadLayout);
    note_filters(options, label);
    const H5D_layout_t layout = H5Pget_layout(options);
    if (layout == H5D_VIRTUAL) return check_sources(dataset, options, label, depth);
    if (H5Pget_external_count(options) > 0) return check_external_files(dataset, options, label);
    if (H5Dget_storage_size(dataset) == 0) {
      throw Error(label + " was created but never written, so it holds no numbers");
    }
    if (layout != H5D_CHUNKED) return;
    if (const auto at = first_unwritten(dataset, options, block)) {
      report_gap(options, fmt::format("{} was only partly written: the chunk at [{}] is missing",
                                      label, fmt::join(*at, ", ")));
    }
  }

  /// Empty if all filters are here. One that no chunk went through does no harm.
  [[nodiscard]] const std::string& missing_filter() const { return missing_filter_; }

 private:
  void note_filters(hid_t options, const std::string& label) {
    for (int k = 0; k < H5Pget_nfilters(options); ++k) {
      std::array<char, 64> name{};
      const H5Z_filter_t filter = H5Pget_filter2(options, k, nullptr, nullptr, nullptr,
                                                 name.size() - 1, name.data(), nullptr);
      if (H5Zfilter_avail(filter) > 0) continue;
      missing_filter_ = fmt::format(
          "{} is compressed with the HDF5 filter {}{}, which is not installed; write it with gzip, "
          "lzf or no compression, or set HDF5_PLUGIN_PATH to the folder of the filter's plug-in",
          label, filter, name[0] == 0 ? "" : " " + quote(name.data()));
    }
  }

  void report_gap(hid_t options, const std::string& gap) {
    H5D_fill_value_t kind{};
    double fill = NAN;
    check(H5Pfill_value_defined(options, &kind), kReadLayout);
    if (kind != H5D_FILL_VALUE_USER_DEFINED ||
        H5Pget_fill_value(options, H5T_NATIVE_DOUBLE, &fill) < 0 || !std::isfinite(fill)) {
      throw Error(gap + "; if zeros are meant, write them, or create it with fillvalue=0");
    }
    const std::string warning = fmt::format("{}; its fill value {} is used in gaps", gap, fill);
    if (std::ranges::count(warnings_, warning) == 0) warnings_.push_back(warning);
  }

  void check_sources(hid_t dataset, hid_t options, const std::string& label, int depth) {
    if (depth == kMaxVirtualDepth)
      throw Error("its virtual datasets refer to each other in a loop");
    const Handle space(H5Dget_space(dataset), kReadLayout);
    const hssize_t entries = H5Sget_simple_extent_npoints(space);
    std::size_t mappings = 0;
    check(H5Pget_virtual_count(options, &mappings), kReadLayout);
    if (mappings == 0) throw Error(label + " is a virtual dataset with no source");
    std::vector<char> covered(entries <= kMaxVirtualEntries ? entries : 0);
    for (std::size_t k = 0; k < mappings; ++k) {
      const Handle target(H5Pget_virtual_vspace(options, k), kReadLayout);
      const hssize_t count = H5Sget_select_npoints(target);
      if (count < 0 || H5Sget_simple_extent_npoints(target) != std::ssize(covered)) {
        warnings_.push_back(label +
                            " is a virtual dataset of unlimited or vast size, so its "
                            "sources are not checked; a missing one reads as zeros");
        return;
      }
      if (count == 0) continue;
      check_source(dataset, options, k, count, label, depth);
      const char one = 1;
      check(H5Dfill(&one, H5T_NATIVE_CHAR, covered.data(), H5T_NATIVE_CHAR, target), kReadLayout);
    }
    if (const auto gaps = std::ranges::count(covered, 0); gaps > 0) {
      report_gap(options, fmt::format("{} is a virtual dataset with no source for {} of its {} "
                                      "entries",
                                      label, gaps, entries));
    }
  }

  void check_source(hid_t dataset, hid_t options, std::size_t mapping, hssize_t count,
                    const std::string& label, int depth) {
    const auto name_from = [&](auto get) {
      return replace_all(
          text_from([&](char* out, std::size_t size) { return get(options, mapping, out, size); }),
          "%%", "%");
    };
    const std::string written = name_from(H5Pget_virtual_filename);
    const std::string name = name_from(H5Pget_virtual_dsetname);
    const std::optional<fs::path> path = find_source(dataset, written);
    if (!path) {
      throw Error(fmt::format(
          "{} is a virtual dataset, and its source file {} is missing; put that beside this file",
          label, quote(written)));
    }
    const std::string source_label =
        fmt::format("{}'s virtual source {} in {}", label, quote(name), quote(path->string()));
    const Handle file = open_file(*path);
    const Handle source = open_dataset(file, name, source_label);
    const Handle selection(H5Pget_virtual_srcspace(options, mapping), kReadLayout);
    check_block(source, mapped_block(source, selection, count, source_label), source_label,
                depth + 1);
  }

  std::vector<std::string>& warnings_;
  std::string missing_filter_;
};

}  // namespace

Handle open_dataset(hid_t file, const std::string& name, const std::string& label) {
  const hid_t id = H5Oopen(file, name.c_str(), H5P_DEFAULT);
  if (id < 0) {
    if (const std::string target = link_target(file, name); !target.empty()) {
      throw Error(fmt::format("{} is a link to {}, which is missing or unreadable", label, target));
    }
    throw Error(label + (exists(file, name.c_str()) ? " is damaged" : " is missing"));
  }
  Handle object(id, "open " + label);
  if (H5Iget_type(object) != H5I_DATASET) {
    throw Error(label +
                " is a group, not a dataset; a sparse matrix is a group of data, indices, indptr "
                "and shape");
  }
  return object;
}

std::vector<hsize_t> shape_of(hid_t dataset) {
  const Handle space(H5Dget_space(dataset), kReadLayout);
  Index shape(check(H5Sget_simple_extent_ndims(space), kReadLayout));
  H5Sget_simple_extent_dims(space, shape.data(), nullptr);
  return shape;
}

void read_stored(hid_t dataset, const std::string& name, hid_t memory_type,
                 const std::function<void*()>& allocate, std::vector<std::string>& warnings) {
  register_lzf();
  StorageCheck storage(warnings);
  storage.check_block(dataset, whole_block(dataset), name, 0);
  if (H5Dread(dataset, memory_type, H5S_ALL, H5S_ALL, H5P_DEFAULT, allocate()) >= 0) return;
  if (!storage.missing_filter().empty()) throw Error(storage.missing_filter());
  fail("read " + name + ", which may be damaged");
}

}  // namespace dcsweep::h5
