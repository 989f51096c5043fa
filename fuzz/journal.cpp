#include "store/journal.hpp"

#include <array>
#include <cstdint>
#include <cstdlib>
#include <vector>

#include "base/hash.hpp"
#include "store/bytes.hpp"

namespace {

using namespace dcsweep;

constexpr std::size_t kFrameSize = 32;

void require(bool holds) {
  if (!holds) std::abort();
}

/// No mutation finds a checksum, so this frames any payload soundly, for the decoders behind it.
std::string framed(std::uint64_t kind, std::string_view payload) {
  constexpr std::uint64_t kMagic = 0x4a534344;
  std::array<std::uint64_t, 4> frame{kMagic | kind << 32, payload.size(), hash_bytes(payload).low,
                                     0};
  const std::string_view bytes(reinterpret_cast<const char*>(frame.data()), sizeof frame);
  frame[3] = hash_bytes(bytes.substr(0, 24)).low;
  return std::string(bytes).append(payload);
}

/// Gives the number of places where the journal is damaged or torn.
std::size_t read_all(std::string_view bytes) {
  const auto decode = [bytes](const journal::Record& record) {
    const auto* place = std::get_if<journal::ResultPlace>(&record);
    if (place == nullptr) return;
    require(place->offset + place->run_bytes + place->answer_bytes <= bytes.size());
    try {
      Run run;
      journal::decode_run(bytes.substr(place->offset, place->run_bytes), run);
      journal::decode_answer(bytes.substr(place->offset + place->run_bytes, place->answer_bytes));
    } catch (const DecodeError&) {
      return;
    }
  };
  try {
    const journal::Findings findings = journal::scan(bytes, decode);
    return findings.damage.size() + (findings.torn_bytes > 0 ? 1 : 0);
  } catch (const InputError&) {
    return 1;
  }
}

Result result_with(const std::string& text) {
  Result result;
  result.run.named = {{NamedValue::kLastRole, "name", 1, text}};
  result.run.details = {.instance_settings = text, .versions = "method=2", .flags = text};
  result.answer.point = result.answer.array_values = {1, 2};
  result.answer.arrays = {{text, 2, 1}};
  return result;
}

/// One of each kind, in the order of the kinds' codes, with something in the parts that end it.
std::vector<std::string> sound_records(const std::string& text) {
  std::vector<std::string> records(6);
  journal::encode_header(records[0]);
  journal::encode(records[1], result_with(text));
  journal::encode(records[2], journal::NumberedOrigin{1, {.host = text, .timestamp = 1}});
  const JobText job{"job.toml", text, {{"mine.py", text}}, {{"set", text}}, text, text, text};
  journal::encode(records[3], journal::NumberedJob{1, job});
  journal::encode(records[4], Plan(2));
  journal::encode(records[5], journal::Redo{{TaskId{}}});
  return records;
}

void check_result_comes_back(const std::string& record) {
  std::string again;
  journal::scan(record, [&](const journal::Record& found) {
    const auto& place = std::get<journal::ResultPlace>(found);
    Result result;
    require(journal::decode_run(record.substr(place.offset, place.run_bytes), result.run));
    result.answer = journal::decode_answer(record.substr(place.offset + place.run_bytes));
    journal::encode(again, result);
  });
  require(again == record);
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  read_all(input);
  if (size < 4) return 0;
  read_all(framed(data[0] % 8, input.substr(1)));

  const std::vector<std::string> records = sound_records(std::string(input.substr(4, 16)));
  check_result_comes_back(records[1]);
  const std::size_t kind = data[0] % records.size();
  const std::size_t place = data[1] + 256 * data[2];
  std::string payload = records[kind].substr(kFrameSize);
  // Were the frame's layout to change, this target would reach no decoder.
  require(framed(kind, payload) == records[kind]);
  // A record of an earlier format is one that ends sooner.
  const std::size_t at = place % payload.size();
  read_all(framed(kind, payload.substr(0, at)));
  // Chance seldom builds a record as far as its last parts, so the input overwrites a sound one.
  read_all(framed(kind, payload.replace(at, size - 3, input.substr(3))));

  std::string sound;
  for (const std::string& record : records) sound += record;
  require(read_all(sound) == 0);
  // A changed byte anywhere must be noticed.
  sound[place % sound.size()] ^= static_cast<char>(data[3] | 1);
  require(read_all(sound) != 0);
  return 0;
}
