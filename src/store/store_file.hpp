// The HDF5 file alone, without its journal.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <initializer_list>
#include <memory>
#include <string_view>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

/// A choice among the columns of /runs, with a bit for each. "named" and "details" stand for
/// those fields of Run.
using ColumnMask = std::uint64_t;
constexpr ColumnMask kAllColumns = ~ColumnMask{0};
constexpr ColumnMask kNamedColumns = ColumnMask{1} << 63, kDetailColumns = ColumnMask{1} << 62;
/// No names stand for all.
ColumnMask column_mask(std::initializer_list<std::string_view> names);

class StoreFile {
 public:
  /// Only a private copy may be extended: HDF5 does not survive a killed writer.
  enum class Mode : std::uint8_t { read, extend, create };

  /// Throws InputError if a file to read is missing, is no store, or is of a newer format.
  StoreFile(const std::filesystem::path& path, Mode mode);
  ~StoreFile();

  [[nodiscard]] std::uint64_t size() const;
  /// A file of an earlier format has no details, and cannot be extended.
  [[nodiscard]] bool is_outdated() const;
  /// Whether another program added to /runs, which more rows would leave with unequal columns.
  [[nodiscard]] bool has_foreign_columns() const;

  void read(std::uint64_t row, Run& run, ColumnMask columns);
  std::vector<Iteration> trace(std::uint64_t row);
  void for_each_iteration(std::uint64_t row, const std::function<bool(const Iteration&)>& visit);
  Answer answer(std::uint64_t row);
  std::vector<Origin> origins();
  std::vector<JobText> jobs();
  Plan plan();
  std::vector<TaskId> redo();

  void append(const Run& run, const Answer& answer);
  void set_provenance(const std::vector<Origin>& origins, const std::vector<JobText>& jobs);
  void set_plan(const Plan& plan);
  void set_redo(const std::vector<TaskId>& tasks);
  /// A writer must call this: only then is all written, and every failure thrown.
  void close();

 private:
  struct Tables;
  std::unique_ptr<Tables> tables_;
};

}  // namespace dcsweep
