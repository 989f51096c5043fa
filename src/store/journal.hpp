// The journal's records as bytes. docs/store.md describes the layout.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "store/run.hpp"

namespace dcsweep {

/// Of the store and its journal together.
constexpr std::int64_t kFormatVersion = 3;

namespace journal {

/// Run::origin and Origin::job refer to these numbers, which hold within one journal file.
struct NumberedOrigin {
  std::int64_t number = 0;
  Origin origin;
};
struct NumberedJob {
  std::int64_t number = 0;
  JobText job;
};

/// The rows of these tasks are out of date until a later result replaces them.
struct Redo {
  std::vector<TaskId> tasks;
};

/// Where a result's Run and Answer are, for decode_run() and decode_answer().
struct ResultPlace {
  TaskId task_id;
  std::uint64_t offset = 0;
  std::uint64_t run_bytes = 0;
  std::uint64_t answer_bytes = 0;
};

using Record = std::variant<ResultPlace, NumberedOrigin, NumberedJob, Plan, Redo>;

// Each appends one record to `out`. A file starts with encode_header().
void encode_header(std::string& out, std::int64_t version = kFormatVersion);
void encode(std::string& out, const Result& result);
void encode(std::string& out, const NumberedOrigin& origin);
void encode(std::string& out, const NumberedJob& job);
void encode(std::string& out, const Plan& plan);
void encode(std::string& out, const Redo& redo);

// These throw DecodeError.

/// False for a record of an earlier format, which has no details.
bool decode_run(std::string_view bytes, Run& run);
Answer decode_answer(std::string_view bytes);

struct Damage {
  std::uint64_t offset = 0;
  std::uint64_t bytes = 0;
};

struct Findings {
  std::vector<Damage> damage;
  /// The length of an unfinished record at the end, as a killed or a still running writer leaves.
  std::uint64_t torn_bytes = 0;
};

/// Gives `size` bytes from `offset` on, valid until the next call.
using ReadBytes = std::function<std::string_view(std::uint64_t offset, std::uint64_t size)>;

/// Visits every sound record, also those after damage, in time linear in `size`. Throws InputError
/// if the journal is of a newer format.
Findings scan(std::uint64_t size, const ReadBytes& read, const std::function<void(Record)>& visit);

/// The same for a journal held in memory.
Findings scan(std::string_view bytes, const std::function<void(Record)>& visit);

std::filesystem::path file_name(const std::filesystem::path& store, std::int64_t number);

/// The numbers of the journal files beside a store, oldest first.
std::vector<std::int64_t> file_numbers(const std::filesystem::path& store);

}  // namespace journal
}  // namespace dcsweep
