#include "store/journal.hpp"

#include <boost/test/unit_test.hpp>
#include <numeric>

#include "samples.hpp"
#include "store/bytes.hpp"
#include "tests/input_helpers.hpp"

namespace dcsweep::test {
namespace {

struct Journal {
  static constexpr int kResults = 6;

  Journal() {
    journal::encode_header(bytes);
    for (int k = 0; k < kResults; ++k) {
      starts.push_back(bytes.size());
      journal::encode(bytes, sample(k));
    }
    starts.push_back(bytes.size());
  }

  /// Which samples come out, each checked in full.
  std::vector<int> read(std::string_view text) {
    std::vector<int> found;
    findings = journal::scan(text, [&](const journal::Record& record) {
      const auto& place = std::get<journal::ResultPlace>(record);
      Result result;
      journal::decode_run(text.substr(place.offset, place.run_bytes), result.run);
      result.answer =
          journal::decode_answer(text.substr(place.offset + place.run_bytes, place.answer_bytes));
      found.push_back(static_cast<int>(~result.run.seed));
      check_same(result, sample(found.back()));
    });
    return found;
  }

  std::string bytes;
  std::vector<std::size_t> starts;
  journal::Findings findings;
};

}  // namespace

BOOST_FIXTURE_TEST_SUITE(journal_records, Journal)

BOOST_AUTO_TEST_CASE(a_journal_cut_at_any_byte_gives_its_whole_records_and_no_damage) {
  for (std::size_t size = starts.front(); size <= bytes.size(); ++size) {
    const auto whole = std::ranges::upper_bound(starts, size) - starts.begin() - 1;
    BOOST_REQUIRE_EQUAL(read(std::string_view(bytes).substr(0, size)).size(), whole);
    BOOST_REQUIRE(findings.damage.empty());
    BOOST_REQUIRE_EQUAL(findings.torn_bytes, size - starts[whole]);
  }
}

BOOST_AUTO_TEST_CASE(a_flipped_bit_anywhere_is_reported_and_costs_only_its_own_record) {
  for (int hit = 0; hit < kResults; ++hit) {
    std::vector<int> others(kResults);
    std::iota(others.begin(), others.end(), 0);
    std::erase(others, hit);
    for (std::size_t at = starts[hit]; at < starts[hit + 1]; ++at) {
      std::string damaged = bytes;
      damaged[at] = static_cast<char>(damaged[at] ^ 1 << at % 8);
      BOOST_REQUIRE(read(damaged) == others);
      BOOST_REQUIRE_EQUAL(findings.damage.size(), 1);
      BOOST_REQUIRE_EQUAL(findings.damage[0].offset, starts[hit]);
    }
  }
}

BOOST_AUTO_TEST_CASE(zeros_that_a_power_cut_left_at_the_end_are_a_torn_tail) {
  BOOST_TEST(read(bytes + std::string(4096, '\0')).size() == kResults);
  BOOST_TEST(findings.damage.empty());
  BOOST_TEST(findings.torn_bytes == 4096);
}

BOOST_AUTO_TEST_CASE(a_newer_format_is_refused) {
  std::string newer;
  journal::encode_header(newer, kFormatVersion + 1);
  check_refused([&] { read(newer); }, {"format 4"});
}

BOOST_AUTO_TEST_CASE(a_huge_count_is_refused_before_allocating) {
  BOOST_CHECK_THROW(journal::decode_answer(std::string(64, '\x7f')), DecodeError);
}

BOOST_AUTO_TEST_SUITE_END()

}  // namespace dcsweep::test
