#include "store/store_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <system_error>
#include <variant>

#include "store/disk.hpp"
#include "store/journal.hpp"
#include "store/named_table.hpp"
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

/// How many of the columns of /runs a file of this format has.
std::size_t columns_in_format(std::int64_t version) {
  std::size_t count = 0;
  const auto add = [&](const char*, const auto&) { ++count; };
  const Run any;
  for_each_format_1_column(any, add);
  if (version > 1) for_each_later_column(any, add);
  return count;
}

template <class Row>
void read_job_lists(hid_t file, const char* group, std::vector<Row> JobText::* member,
                    std::vector<JobText>& jobs) {
  Lists<Row> lists(file, group, Access::open);
  for (std::size_t k = 0; k < jobs.size(); ++k) jobs[k].*member = lists.read(k);
}

template <class Row>
void replace_job_lists(hid_t file, const char* group, std::vector<Row> JobText::* member,
                       const std::vector<JobText>& jobs) {
  remove_group(file, group);
  Lists<Row> lists(file, group, Access::create);
  for (const JobText& job : jobs) lists.push(job.*member);
  lists.close();
}

}  // namespace

ColumnMask column_mask(std::initializer_list<std::string_view> names) {
  if (names.size() == 0) return kAllColumns;
  ColumnMask mask = std::ranges::count(names, "named") > 0 ? kNamedColumns : 0;
  if (std::ranges::count(names, "details") > 0) mask |= kDetailColumns;
  ColumnMask bit = 1;
  const Run any;
  for_each_column(any, [&](std::string_view name, const auto&) {
    if (std::ranges::count(names, name) > 0) mask |= bit;
    bit <<= 1;
  });
  return mask;
}

struct StoreFile::Tables {
  Tables(h5::Handle handle, Access access)
      : file(std::move(handle)),
        version(read_version(file)),
        runs(file, "/runs", access, columns_in_format(version)),
        named(file, runs.size()) {
    if (version >= 3 && details.emplace(file, "/details", access).size() != runs.size()) {
      throw h5::Error("/details does not match /runs");
    }
    const Answer any;
    for_each_list(any, [&]<class Row>(const std::string& group, const std::vector<Row>&) {
      if (lists.size() == lists_in(version)) return;
      Lists<Row> opened(file, "/" + group, access);
      if (opened.size() != runs.size()) throw h5::Error("/" + group + " does not match /runs");
      lists.emplace_back(std::move(opened));
    });
  }

  /// Calls visit(lists in the file, list in the answer) for each group that the file has.
  void for_each_group(auto& answer, const auto& visit) {
    std::size_t k = 0;
    for_each_list(answer, [&](const char*, auto& list) {
      using Row = typename std::remove_reference_t<decltype(list)>::value_type;
      if (k < lists.size()) visit(std::get<Lists<Row>>(lists[k++]), list);
    });
  }

  h5::Handle file;
  std::int64_t version;
  Table<Run> runs;
  NamedTable named;
  std::optional<Table<Details>> details;
  std::vector<std::variant<Lists<Iteration>, Lists<double>, Lists<int>, Lists<BestSoFar>,
                           Lists<ArrayShape>>>
      lists;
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

bool StoreFile::is_outdated() const { return tables_->version < kFormatVersion; }

bool StoreFile::has_foreign_columns() const {
  const auto lock = h5::lock();
  H5G_info_t group{};
  h5::check(H5Gget_info_by_name(tables_->file, "runs", &group, H5P_DEFAULT), "read /runs");
  return group.nlinks != tables_->runs.column_count() + tables_->named.column_count();
}

void StoreFile::read(std::uint64_t row, Run& run, ColumnMask columns) {
  if (tables_->version == 1) {
    static const ColumnMask sources =
        column_mask({"seed", "status", "objective", "qap_cost", "polished_cost"});
    run = {};
    tables_->runs.read(row, run, columns | sources);
    complete_format_1(run);
    return;
  }
  tables_->runs.read(row, run, columns);
  if ((columns & kNamedColumns) != 0) tables_->named.read(row, run.named);
  if ((columns & kDetailColumns) != 0 && tables_->details) tables_->details->read(row, run.details);
}

std::vector<Iteration> StoreFile::trace(std::uint64_t row) {
  return std::get<Lists<Iteration>>(tables_->lists.front()).read(row);
}

void StoreFile::for_each_iteration(std::uint64_t row,
                                   const std::function<bool(const Iteration&)>& visit) {
  std::get<Lists<Iteration>>(tables_->lists.front()).for_each(row, visit);
}

Answer StoreFile::answer(std::uint64_t row) {
  Answer answer;
  tables_->for_each_group(answer, [&](auto& lists, auto& list) { list = lists.read(row); });
  return answer;
}

std::vector<JobText> StoreFile::jobs() {
  const std::int64_t version = tables_->version;
  std::vector<JobText> jobs = read_table<JobText>(tables_->file, "/jobs", job_columns_in(version));
  if (version >= 2) read_job_lists(tables_->file, "/sources", &JobText::sources, jobs);
  if (version >= 3) read_job_lists(tables_->file, "/sets", &JobText::sets, jobs);
  return jobs;
}

std::vector<Origin> StoreFile::origins() {
  return read_table<Origin>(tables_->file, "/origins", origin_columns_in(tables_->version));
}

Plan StoreFile::plan() { return read_table<PlannedTask>(tables_->file, "/plan"); }
std::vector<TaskId> StoreFile::redo() { return read_table<TaskId>(tables_->file, "/redo"); }

void StoreFile::append(const Run& run, const Answer& answer) {
  tables_->runs.push(run);
  tables_->named.push(run.named);
  if (tables_->details) tables_->details->push(run.details);
  tables_->for_each_group(answer, [](auto& lists, const auto& list) { lists.push(list); });
}

void StoreFile::set_provenance(const std::vector<Origin>& origins,
                               const std::vector<JobText>& jobs) {
  replace_table(tables_->file, "/origins", origins);
  replace_table(tables_->file, "/jobs", jobs);
  replace_job_lists(tables_->file, "/sources", &JobText::sources, jobs);
  replace_job_lists(tables_->file, "/sets", &JobText::sets, jobs);
}

void StoreFile::set_plan(const Plan& plan) { replace_table(tables_->file, "/plan", plan); }

void StoreFile::set_redo(const std::vector<TaskId>& tasks) {
  replace_table(tables_->file, "/redo", tasks);
}

void StoreFile::close() {
  tables_->runs.close();
  tables_->named.close();
  if (tables_->details) tables_->details->close();
  for (auto& group : tables_->lists) std::visit([](auto& lists) { lists.close(); }, group);
  const auto lock = h5::lock();
  h5::check(H5Fflush(tables_->file, H5F_SCOPE_LOCAL), "write the file");
  tables_->file.close("write the file");
}

}  // namespace dcsweep
