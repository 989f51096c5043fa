#include "store/journal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cstddef>
#include <optional>

#include "store/bytes.hpp"
#include "store/columns.hpp"
#include "store/disk.hpp"

namespace dcsweep::journal {
namespace {

enum class Kind : std::uint32_t { header, result, origin, job, plan, redo };

constexpr std::uint32_t kMagic = 0x4a534344;  // "DCSJ"

/// It has a checksum of its own, so that a damaged length is never taken for a torn tail.
struct Frame {
  std::uint32_t magic = kMagic;
  Kind kind = Kind::header;
  std::uint64_t length = 0;
  std::uint64_t payload_checksum = 0;
  std::uint64_t checksum = 0;
};

// These are written as they lie in memory.
static_assert(sizeof(Frame) == 32 && sizeof(Iteration) == 32 && sizeof(PlannedTask) == 24 &&
              sizeof(BestSoFar) == 24 && sizeof(TaskId) == 16 && sizeof(int) == 4);

std::uint64_t checksum_of(const Frame& frame) {
  return hash_bytes({reinterpret_cast<const char*>(&frame), offsetof(Frame, checksum)}).low;
}

void append_record(std::string& out, Kind kind, const auto& write_payload) {
  const std::size_t start = out.size();
  out.resize(start + sizeof(Frame));
  Encoder put(out);
  write_payload(put);
  const std::string_view payload = std::string_view(out).substr(start + sizeof(Frame));
  Frame frame{.kind = kind, .length = payload.size(), .payload_checksum = hash_bytes(payload).low};
  frame.checksum = checksum_of(frame);
  std::memcpy(&out[start], &frame, sizeof frame);
}

void for_each_column(RowOf<NamedValue> auto& value, auto&& visit) {
  visit("role", value.role);
  visit("name", value.name);
  visit("number", value.number);
  visit("text", value.text);
}

void code_columns(auto& coder, auto& row) {
  for_each_column(row, [&](const char*, auto& field) { coder(field); });
}

template <class Row>
void put_rows(Encoder& put, const std::vector<Row>& rows) {
  put(std::uint64_t{rows.size()});
  for (const Row& row : rows) code_columns(put, row);
}

template <class Row>
void take_rows(Decoder& take, std::vector<Row>& rows) {
  rows.clear();
  for (auto count = take.get<std::uint64_t>(); count > 0; --count) {
    code_columns(take, rows.emplace_back());
  }
}

/// A record of an earlier format is one that ends sooner, so each can be read without its header.
void take_present_columns(Decoder& take, auto& row) {
  for_each_column(row, [&](const char*, auto& field) {
    if (!take.rest().empty()) take(field);
  });
}

JobText take_job(Decoder& take) {
  JobText job;
  take(job.path);
  take(job.text);
  if (take.rest().empty()) return job;
  take_rows(take, job.sources);
  if (take.rest().empty()) return job;
  take_rows(take, job.sets);
  for (std::string* text : {&job.versions, &job.texts, &job.accepted}) take(*text);
  return job;
}

std::optional<Frame> read_frame(std::string_view bytes) {
  const auto frame = Decoder(bytes).get<Frame>();
  if (frame.magic != kMagic || frame.checksum != checksum_of(frame)) return std::nullopt;
  return frame;
}

void check_version(std::int64_t version) {
  if (version <= kFormatVersion) return;
  throw InputError(
      fmt::format("its journal is of format {}, but this dcsweep reads up to format {}", version,
                  kFormatVersion));
}

/// Nothing for a header. `offset` is that of the payload in the file.
std::optional<Record> decode(Kind kind, std::string_view payload, std::uint64_t offset) {
  Decoder take(payload);
  switch (kind) {
    case Kind::header:
      check_version(take.get<std::int64_t>());
      return std::nullopt;
    case Kind::result: {
      const auto run_bytes = take.get<std::uint64_t>();
      const std::uint64_t both = take.rest().size();
      if (run_bytes > both) throw DecodeError();
      return ResultPlace{take.get<TaskId>(), offset + sizeof run_bytes, run_bytes,
                         both - run_bytes};
    }
    case Kind::origin: {
      NumberedOrigin record{take.get<std::int64_t>(), {}};
      take_present_columns(take, record.origin);
      return record;
    }
    case Kind::job:
      return NumberedJob{take.get<std::int64_t>(), take_job(take)};
    case Kind::plan:
      return take.get<Plan>();
    case Kind::redo:
      return Redo{take.get<std::vector<TaskId>>()};
  }
  throw DecodeError();
}

/// Whether the bytes are a whole record, going by whichever part of its frame was spared.
bool is_record_with_damaged_frame(std::string_view bytes) {
  if (bytes.size() <= sizeof(Frame)) return false;
  const auto frame = Decoder(bytes).get<Frame>();
  bytes.remove_prefix(sizeof frame);
  return frame.length == bytes.size() || frame.payload_checksum == hash_bytes(bytes).low;
}

/// False if the payload is damaged.
bool deliver(const Frame& frame, std::string_view payload, std::uint64_t offset,
             const std::function<void(Record)>& visit) {
  if (hash_bytes(payload).low != frame.payload_checksum) return false;
  std::optional<Record> record;
  try {
    record = decode(frame.kind, payload, offset);
  } catch (const DecodeError&) {
    return false;
  }
  if (record) visit(std::move(*record));
  return true;
}

}  // namespace

void encode_header(std::string& out, std::int64_t version) {
  append_record(out, Kind::header, [&](Encoder& put) { put(version); });
}

void encode(std::string& out, const Result& result) {
  append_record(out, Kind::result, [&](Encoder& put) {
    const std::size_t start = out.size();
    put(std::uint64_t{0});
    const auto put_field = [&](const char*, const auto& field) { put(field); };
    for_each_format_1_column(result.run, put_field);
    put_rows(put, result.run.named);
    for_each_later_column(result.run, put_field);
    for_each_column(result.run.details, put_field);
    const std::uint64_t run_bytes = out.size() - start - sizeof run_bytes;
    std::memcpy(&out[start], &run_bytes, sizeof run_bytes);
    for_each_list(result.answer, [&]<class Row>(const char*, const std::vector<Row>& list) {
      if constexpr (std::is_trivially_copyable_v<Row>) {
        put(list);
      } else {
        put_rows(put, list);
      }
    });
  });
}

void encode(std::string& out, const NumberedOrigin& origin) {
  append_record(out, Kind::origin, [&](Encoder& put) {
    put(origin.number);
    code_columns(put, origin.origin);
  });
}

void encode(std::string& out, const NumberedJob& job) {
  append_record(out, Kind::job, [&](Encoder& put) {
    put(job.number);
    put(job.job.path);
    put(job.job.text);
    put_rows(put, job.job.sources);
    put_rows(put, job.job.sets);
    for (const std::string* text : {&job.job.versions, &job.job.texts, &job.job.accepted})
      put(*text);
  });
}

void encode(std::string& out, const Plan& plan) {
  append_record(out, Kind::plan, [&](Encoder& put) { put(plan); });
}

void encode(std::string& out, const Redo& redo) {
  append_record(out, Kind::redo, [&](Encoder& put) { put(redo.tasks); });
}

bool decode_run(std::string_view bytes, Run& run) {
  static const Run blank;
  Decoder take(bytes);
  // A copy, unlike a move, leaves the strings their room.
  run = blank;
  for_each_format_1_column(run, [&](const char*, auto& field) { take(field); });
  if (run.status > Status::failed) throw DecodeError();
  if (take.rest().empty()) {
    complete_format_1(run);
    return false;
  }
  take_rows(take, run.named);
  for (const NamedValue& value : run.named) {
    if (value.role > NamedValue::kLastRole) throw DecodeError();
  }
  for_each_later_column(run, [&](const char*, auto& field) {
    if (!take.rest().empty()) take(field);
  });
  if (take.rest().empty()) return false;
  take_present_columns(take, run.details);
  return true;
}

Answer decode_answer(std::string_view bytes) {
  Answer answer;
  Decoder take(bytes);
  for_each_list(answer, [&]<class Row>(const char*, std::vector<Row>& list) {
    if (take.rest().empty()) return;
    if constexpr (std::is_trivially_copyable_v<Row>) {
      take(list);
    } else {
      take_rows(take, list);
    }
  });
  return answer;
}

Findings scan(std::uint64_t size, const ReadBytes& read, const std::function<void(Record)>& visit) {
  Findings findings;
  std::uint64_t settled = 0;  // All before it was visited or reported.
  for (std::uint64_t at = 0; size - at >= sizeof(Frame);) {
    const std::optional<Frame> frame = read_frame(read(at, sizeof(Frame)));
    if (!frame) {
      ++at;
      continue;
    }
    if (at > settled) findings.damage.push_back({settled, at - settled});
    settled = at;
    const std::uint64_t start = at + sizeof(Frame);
    if (frame->length > size - start) break;
    at = start + frame->length;
    if (!deliver(*frame, read(start, frame->length), start, visit)) {
      findings.damage.push_back({settled, at - settled});
    }
    settled = at;
  }
  const std::uint64_t tail = size - settled;
  if (is_record_with_damaged_frame(tail < sizeof(Frame) ? "" : read(settled, tail))) {
    findings.damage.push_back({settled, tail});
  } else {
    findings.torn_bytes = tail;
  }
  return findings;
}

Findings scan(std::string_view bytes, const std::function<void(Record)>& visit) {
  const auto read = [&](std::uint64_t at, std::uint64_t size) { return bytes.substr(at, size); };
  return scan(bytes.size(), read, visit);
}

std::filesystem::path file_name(const std::filesystem::path& store, std::int64_t number) {
  return beside(store, fmt::format("journal-{}", number));
}

std::vector<std::int64_t> file_numbers(const std::filesystem::path& store) {
  std::vector<std::int64_t> numbers;
  for (const std::string& name : names_beside(store, "journal-")) {
    std::int64_t number = 0;
    std::from_chars(name.data(), name.data() + name.size(), number);
    if (name == std::to_string(number)) numbers.push_back(number);
  }
  std::ranges::sort(numbers);
  return numbers;
}

}  // namespace dcsweep::journal
