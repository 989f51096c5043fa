#include "store/dataset.hpp"

#include <algorithm>
#include <utility>

namespace dcsweep {
namespace {

constexpr std::size_t kChunkBytes = std::size_t{1} << 16;
constexpr std::size_t kMostTextBytes = std::size_t{1} << 28;

h5::Handle make_space(hsize_t size, hsize_t most) {
  return {H5Screate_simple(1, &size, &most), "make a dataspace"};
}

}  // namespace

Dataset::Dataset(hid_t file, std::string name, Type type, std::size_t text_width)
    : file_(file), name_(std::move(name)), type_(type), width_(type == Type::int32 ? 4 : 8) {
  if (is_text()) width_ = text_width;
}

Dataset::~Dataset() {
  const auto lock = h5::lock();
  handle_ = {};
}

Dataset Dataset::open(hid_t file, std::string name, Type type) {
  const auto lock = h5::lock();
  const std::string action = "read " + name;
  Dataset result(file, std::move(name), type, 0);
  result.handle_ = {H5Dopen2(file, result.name_.c_str(), H5P_DEFAULT), action};
  const h5::Handle space(H5Dget_space(result.handle_), action);
  const h5::Handle stored(H5Dget_type(result.handle_), action);
  if (result.is_text()) result.width_ = H5Tget_size(stored);
  if (H5Sget_simple_extent_ndims(space) != 1 || H5Tis_variable_str(stored) > 0 ||
      result.is_text() != (H5Tget_class(stored) == H5T_STRING) || result.width_ == 0 ||
      result.width_ > kMostTextBytes) {
    throw h5::Error(result.name_ + " has the wrong shape or type");
  }
  result.file_size_ = result.size_ = h5::check(H5Sget_simple_extent_npoints(space), action);

  const h5::Handle layout(H5Dget_create_plist(result.handle_), action);
  result.blank_.resize(result.width_);
  h5::check(H5Pget_fill_value(layout, result.element_type(), result.blank_.data()), action);
  if (result.is_text()) result.blank_.erase(result.blank_.find_last_not_of('\0') + 1);
  return result;
}

Dataset Dataset::create(hid_t file, std::string name, Type type, std::string_view blank,
                        std::size_t text_width) {
  const auto lock = h5::lock();
  const std::string action = "create " + name;
  Dataset result(file, std::move(name), type, std::max(text_width, blank.size()));
  result.blank_ = blank;
  const h5::Handle links(H5Pcreate(H5P_LINK_CREATE), action);
  h5::check(H5Pset_create_intermediate_group(links, 1), action);

  const h5::Handle layout(H5Pcreate(H5P_DATASET_CREATE), action);
  const hsize_t chunk = result.chunk_length();
  h5::check(H5Pset_chunk(layout, 1, &chunk), action);
  // Measured values and digests would cost most of a fold's time, and hardly shrink.
  if (type != Type::real && type != Type::digest && H5Zfilter_avail(H5Z_FILTER_DEFLATE) > 0) {
    if (type != Type::text && type != Type::sparse_real) h5::check(H5Pset_shuffle(layout), action);
    h5::check(H5Pset_deflate(layout, 1), action);
  }
  h5::check(H5Pset_fletcher32(layout), action);
  // HDF5's own fill value is zeros. One that is set must fit in 64 kB, which a job's text need not.
  if (blank.find_first_not_of('\0') != std::string_view::npos) {
    std::string padded(blank);
    padded.resize(result.width_);
    h5::check(H5Pset_fill_value(layout, result.element_type(), padded.data()), action);
  }

  result.handle_ = {H5Dcreate2(file, result.name_.c_str(), result.element_type(),
                               make_space(0, H5S_UNLIMITED), links, layout, H5P_DEFAULT),
                    action};
  return result;
}

std::uint64_t Dataset::chunk_length() const {
  // An uncompressed chunk takes its full size even in a store of three rows.
  const std::size_t bytes = type_ == Type::real ? kChunkBytes / 4 : kChunkBytes;
  return std::max<std::size_t>(1, bytes / width_);
}

h5::Handle Dataset::element_type() const {
  const auto copy = [](hid_t type) { return h5::Handle(H5Tcopy(type), "make a type"); };
  if (type_ == Type::int32) return copy(H5T_STD_I32LE);
  if (type_ == Type::int64) return copy(H5T_STD_I64LE);
  if (type_ == Type::uint64) return copy(H5T_STD_U64LE);
  if (!is_text()) return copy(H5T_IEEE_F64LE);
  h5::Handle text = copy(H5T_C_S1);
  h5::check(H5Tset_size(text, width_), "make a type");
  h5::check(H5Tset_strpad(text, H5T_STR_NULLPAD), "make a type");
  h5::check(H5Tset_cset(text, H5T_CSET_UTF8), "make a type");
  return text;
}

h5::Handle Dataset::select(std::uint64_t start, std::uint64_t count) const {
  h5::Handle space(H5Dget_space(handle_), "make a dataspace");
  const hsize_t first = start;
  const hsize_t length = count;
  h5::check(H5Sselect_hyperslab(space, H5S_SELECT_SET, &first, nullptr, &length, nullptr),
            "make a dataspace");
  return space;
}

void Dataset::load_window(std::uint64_t index) {
  if (index >= size_) throw h5::Error(name_ + " is too short");
  const auto lock = h5::lock();
  const std::uint64_t length = std::max<std::size_t>(1, kChunkBytes / width_);
  const std::uint64_t start = index - index % length;
  const std::uint64_t count = std::min(length, size_ - start);
  window_count_ = 0;
  window_.resize(count * width_);
  h5::check(H5Dread(handle_, element_type(), make_space(count, count), select(start, count),
                    H5P_DEFAULT, window_.data()),
            "read " + name_);
  window_start_ = start;
  window_count_ = count;
}

void Dataset::flush() {
  if (size_ == file_size_) return;
  const auto lock = h5::lock();
  const std::string action = "write " + name_;
  const hsize_t size = size_;
  const std::uint64_t count = used_ / width_;
  h5::check(H5Dset_extent(handle_, &size), action);
  file_size_ = size_;
  if (count == 0) return;
  h5::check(H5Dwrite(handle_, element_type(), make_space(count, count), select(size - count, count),
                     H5P_DEFAULT, pending_.data()),
            action);
  std::fill_n(pending_.begin(), std::exchange(used_, 0), '\0');
}

void Dataset::make_room() {
  flush();
  pending_.resize(std::max(kChunkBytes, width_));
}

void Dataset::widen(std::size_t width) {
  flush();
  // Growing by half at least keeps the copies few; more room than that would only be zeros to
  // write.
  Dataset wider =
      create(file_, "/wider", type_, blank_, std::max((width + 7) / 8 * 8, width_ + width_ / 2));
  for (std::uint64_t index = 0; index < size_; ++index) wider.push(text_at(index));
  const auto lock = h5::lock();
  const std::string action = "write " + name_;
  handle_.close(action);
  h5::check(H5Ldelete(file_, name_.c_str(), H5P_DEFAULT), action);
  h5::check(H5Lmove(file_, wider.name_.c_str(), file_, name_.c_str(), H5P_DEFAULT, H5P_DEFAULT),
            action);
  wider.name_ = name_;
  *this = std::move(wider);
}

void Dataset::close() {
  flush();
  const auto lock = h5::lock();
  h5::check(H5Dflush(handle_), "write " + name_);
  handle_.close("write " + name_);
}

}  // namespace dcsweep
