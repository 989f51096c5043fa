#include "store/store_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <system_error>

#include "store/disk.hpp"
#include "store/journal.hpp"
#include "store/table.hpp"

namespace dcsweep {
namespace {

namespace fs = std::filesystem;

constexpr const char* kVersionAttribute = "format_version";

void write_version(hid_t file) {
  const char* action = "write the format version";
  const h5::Handle scalar(H5Screate(H5S_SCALAR), action);
  const h5::Handle attribute(
      H5Acreate2(file, kVersionAttribute, H5T_STD_I64LE, scalar, H5P_DEFAULT, H5P_DEFAULT), action);
  h5::check(H5Awrite(attribute, H5T_NATIVE_INT64, &kFormatVersion), action);
}

/// Zero if there is none.
std::int64_t read_version(hid_t file) {
  const char* action = "read the format version";
  if (h5::check(H5Aexists(file, kVersionAttribute), action) == 0) return 0;
  const h5::Handle attribute(H5Aopen(file, kVersionAttribute, H5P_DEFAULT), action);
  const h5::Handle space(H5Aget_space(attribute), action);
  const h5::Handle type(H5Aget_type(attribute), action);
  if (H5Sget_simple_extent_npoints(space) != 1 || H5Tget_class(type) != H5T_INTEGER) return 0;
  std::int64_t version = 0;
  h5::check(H5Aread(attribute, H5T_NATIVE_INT64, &version), action);
  return version;
}

h5::Handle open_checked(const fs::path& path) {
  const std::string foreign = path.string() + " is not a dcsweep store";
  if (fs::exists(path) && !fs::is_regular_file(path)) throw InputError(foreign + ": it is no file");
  try {
    const File readable(path, O_RDONLY);
  } catch (const std::system_error& error) {
    throw InputError(error.what());
  }
  if (!h5::is_hdf5(path)) throw InputError(foreign + ": it is not HDF5");
  h5::Handle file = h5::open_file(path);
  const std::int64_t version = read_version(file);
  if (version > kFormatVersion) {
    throw InputError(
        fmt::format("{} is of format {}, but this dcsweep reads up to format {}; use "
                    "a newer release",
                    path.string(), version, kFormatVersion));
  }
  if (version < 1 || !h5::exists(file, "runs")) {
    throw InputError(foreign + ": it lacks format_version or /runs");
  }
  return file;
}

/// HDF5 1.8's layout is the oldest with checksums on its own structures, and the newest without
/// an "open for writing" flag that would need h5clear.
h5::Handle open_for_writing(const fs::path& path, StoreFile::Mode mode) {
  const std::string action = "write " + path.string();
  h5::Handle file =
      mode == StoreFile::Mode::create ? h5::create_file(path) : h5::open_file(path, H5F_ACC_RDWR);
  h5::check(H5Fset_libver_bounds(file, H5F_LIBVER_V18, H5F_LIBVER_V18), action);
  if (mode == StoreFile::Mode::create) write_version(file);
  return file;
}

template <class Row>
std::vector<Row> read_table(hid_t file, const char* group) {
  Table<Row> table(file, group, Access::open);
  return table.read(0, table.size());
}

template <class Row>
void replace_table(hid_t file, const char* group, const std::vector<Row>& rows) {
  if (const auto lock = h5::lock(); h5::exists(file, group)) {
    h5::check(H5Ldelete(file, group, H5P_DEFAULT), std::string("replace ") + group);
  }
  Table<Row> table(file, group, Access::create);
  for (const Row& row : rows) table.push(row);
  table.close();
}

}  // namespace

struct StoreFile::Tables {
  Tables(h5::Handle handle, Access access)
      : file(std::move(handle)),
        runs(file, "/runs", access),
        traces(file, "/traces", access),
        points(file, "/points", access),
        permutations(file, "/permutations", access),
        polished(file, "/polished_permutations", access) {
    for (const auto size : {traces.size(), points.size(), permutations.size(), polished.size()}) {
      if (size != runs.size()) throw h5::Error("its traces or points do not match /runs");
    }
  }

  h5::Handle file;
  Table<Run> runs;
  Lists<Iteration> traces;
  Lists<double> points;
  Lists<int> permutations;
  Lists<int> polished;
};

StoreFile::StoreFile(const fs::path& path, Mode mode) {
  const auto lock = h5::lock();
  tables_ = std::make_unique<Tables>(
      mode == Mode::read ? open_checked(path) : open_for_writing(path, mode),
      mode == Mode::create ? Access::create : Access::open);
  if (mode == Mode::create) {
    set_provenance({}, {});
    set_plan({});
    set_redo({});
  }
}

StoreFile::~StoreFile() {
  const auto lock = h5::lock();
  tables_.reset();
}

std::uint64_t StoreFile::size() const { return tables_->runs.size(); }

bool StoreFile::has_foreign_columns() const {
  const auto lock = h5::lock();
  H5G_info_t group{};
  h5::check(H5Gget_info_by_name(tables_->file, "runs", &group, H5P_DEFAULT), "read /runs");
  return group.nlinks != tables_->runs.column_count();
}

void StoreFile::read(std::uint64_t row, Run& run, std::uint64_t columns) {
  tables_->runs.read(row, run, columns);
}

std::vector<Iteration> StoreFile::trace(std::uint64_t row) { return tables_->traces.read(row); }

Answer StoreFile::answer(std::uint64_t row) {
  return {trace(row), tables_->points.read(row), tables_->permutations.read(row),
          tables_->polished.read(row)};
}

std::vector<Origin> StoreFile::origins() { return read_table<Origin>(tables_->file, "/origins"); }
std::vector<JobText> StoreFile::jobs() { return read_table<JobText>(tables_->file, "/jobs"); }
Plan StoreFile::plan() { return read_table<PlannedTask>(tables_->file, "/plan"); }
std::vector<TaskId> StoreFile::redo() { return read_table<TaskId>(tables_->file, "/redo"); }

void StoreFile::append(const Run& run, const Answer& answer) {
  tables_->runs.push(run);
  tables_->traces.push(answer.trace);
  tables_->points.push(answer.point);
  tables_->permutations.push(answer.permutation);
  tables_->polished.push(answer.polished_permutation);
}

void StoreFile::set_provenance(const std::vector<Origin>& origins,
                               const std::vector<JobText>& jobs) {
  replace_table(tables_->file, "/origins", origins);
  replace_table(tables_->file, "/jobs", jobs);
}

void StoreFile::set_plan(const Plan& plan) { replace_table(tables_->file, "/plan", plan); }

void StoreFile::set_redo(const std::vector<TaskId>& tasks) {
  replace_table(tables_->file, "/redo", tasks);
}

void StoreFile::close() {
  tables_->runs.close();
  tables_->traces.close();
  tables_->points.close();
  tables_->permutations.close();
  tables_->polished.close();
  const auto lock = h5::lock();
  h5::check(H5Fflush(tables_->file, H5F_SCOPE_LOCAL), "write the file");
  tables_->file.close("write the file");
}

}  // namespace dcsweep
