#include "store/journal.hpp"

#include <array>
#include <cstdint>
#include <cstdlib>

#include "base/hash.hpp"
#include "store/bytes.hpp"

namespace {

using namespace dcsweep;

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
    if (place->offset + place->run_bytes + place->answer_bytes > bytes.size()) std::abort();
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

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view input(reinterpret_cast<const char*>(data), size);
  read_all(input);
  if (size < 3) return 0;
  // Were the frame's layout to change, this target would reach no decoder.
  if (read_all(framed(0, {"\1\0\0\0\0\0\0\0", 8})) != 0) std::abort();
  read_all(framed(data[0] % 8, input.substr(1)));

  std::string sound;
  journal::encode(sound, journal::NumberedJob{1, {"job.toml", std::string(input)}});
  journal::encode(sound, Result{});
  if (read_all(sound) != 0) std::abort();
  // A changed byte anywhere must be noticed.
  sound[(data[0] + 256 * data[1]) % sound.size()] ^= static_cast<char>(data[2] | 1);
  if (read_all(sound) == 0) std::abort();
  return 0;
}
