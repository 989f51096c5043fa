#include <boost/test/unit_test.hpp>
#include <cmath>
#include <vector>

#include "base/hash.hpp"
#include "base/numbers.hpp"
#include "base/text.hpp"
#include "tests/input_helpers.hpp"

using namespace dcsweep;
using namespace dcsweep::test;
using namespace std::string_literals;

BOOST_AUTO_TEST_CASE(every_encoding_and_line_end_decodes_to_the_same_text) {
  for (const std::string& bytes :
       {"x\n\xC3\xA9\n"s, "\xEF\xBB\xBFx\r\n\xC3\xA9\r\n\x1A"s, "x\r\xC3\xA9\r"s,
        "x\r\r\n\xC3\xA9\r\r\n"s, "\xFF\xFEx\0\r\0\n\0\xE9\0\n\0"s, "x\0\n\0\xE9\0\n\0"s,
        "\xFE\xFF\0x\0\n\0\xE9\0\n"s, "\xFF\xFE\0\0x\0\0\0\n\0\0\0\xE9\0\0\0\n\0\0\0"s}) {
    BOOST_TEST(decode_text(bytes) == "x\n\xC3\xA9\n");
  }
}

BOOST_AUTO_TEST_CASE(what_is_not_text_is_refused_by_name) {
  check_refused([] { decode_text("\x1F\x8B\x08"); }, {"gzip"});
  check_refused([] { decode_text("one\ntwo\0"s); }, {"line 2", "zero byte"});
  check_refused([] { decode_text("\xFF\xFEx\0y"s); }, {"byte 5", "UTF-16LE"});
}

BOOST_FIXTURE_TEST_CASE(reading_names_the_file_and_the_cause, ScratchFolder) {
  check_refused([&] { read_text(folder / "absent", 10); }, {"absent", "No such file"});
  check_refused([&] { read_text(folder, 10); }, {"Is a directory"});
  check_refused([&] { read_text(put("long", "123456"), 5); }, {"long", "limit"});
}

BOOST_FIXTURE_TEST_CASE(writing_through_a_link_keeps_the_link, ScratchFolder) {
  std::filesystem::create_symlink(put("target", "old"), folder / "link");
  write_file(folder / "link", "new");
  BOOST_TEST(read_text(folder / "target", 10) == "new");
  BOOST_CHECK_THROW(write_file(folder / "absent" / "file", ""), std::runtime_error);
}

BOOST_AUTO_TEST_CASE(unicode_spaces_are_trimmed_and_shown_in_messages) {
  BOOST_TEST(trim("\u00A0 voil\u00E0 \u3000\t\u200B") == "voil\u00E0");
  BOOST_TEST(trim("\u00A0").empty());
  BOOST_TEST(quote("1\u00A0h\u202F\u00E9") == "'1\\u00a0h\\u202f\u00E9'");
}

BOOST_AUTO_TEST_CASE(overlong_forms_and_surrogates_are_not_utf8) {
  for (const char* bytes :
       {"\xE0\x9F\x80", "\xED\xA0\x80", "\xF0\x8F\x80\x80", "\xF4\x90\x80\x80"}) {
    BOOST_TEST(character_length(bytes) == 0U);
  }
  BOOST_TEST(replace_invalid_utf8("\u0800\uD7FF\U00010000\U0010FFFF").size() == 14U);
}

BOOST_AUTO_TEST_CASE(numbers_are_read_whole_or_not_at_all) {
  BOOST_TEST(*to_number("+1.5D2") == 150);
  BOOST_TEST(*to_number("1e-999") == 0);
  BOOST_TEST(std::isinf(*to_number("1e999")));
  for (const char* text : {"", "+", "+-1", "1x", "0x10", "1e", "1d", "1,5", "1dd2"}) {
    BOOST_TEST(!to_number(text), text);
  }
}

BOOST_AUTO_TEST_CASE(counts_take_scientific_notation_but_no_fractions) {
  for (const char* text : {"10000", "1e4", "10_000", " 10000.0 "}) {
    BOOST_TEST(parse_count(text, 1, 10000) == 10000);
  }
  for (const char* text : {"1.5", "0", "10001", "nan", "inf", "1e400", "ten"}) {
    check_refused([&] { parse_count(text, 1, 10000); }, {text, "1 to 10000"});
  }
}

BOOST_AUTO_TEST_CASE(seeds_keep_all_64_bits) {
  BOOST_TEST(parse_seed("0xFFFFFFFFFFFFFFFE") == UINT64_MAX - 1);
  BOOST_TEST(parse_seed("18446744073709551615") == UINT64_MAX);
  for (const char* text : {"-1", "18446744073709551616", "0x", "1e19", "deadbeef"}) {
    check_refused([&] { parse_seed(text); }, {text});
  }
}

BOOST_AUTO_TEST_CASE(durations_take_units_and_slurms_forms) {
  const std::vector<std::pair<const char*, double>> cases{
      {"90", 90},         {"1e-3", 0.001},  {"250ms", 0.25},    {"10M", 600},
      {"1h 30min", 5400}, {"2:30", 150},    {"4:00:00", 14400}, {"1-12:00:00", 129600},
      {"1-12", 129600},   {"0-1:30", 5400}, {"2 days", 172800}, {"1d2h", 93600}};
  for (const auto& [text, seconds] : cases) BOOST_TEST(parse_duration(text) == seconds, text);
  BOOST_TEST(std::isinf(parse_duration("None")));
  for (const char* text : {"", "0", "-5", "m", "10 parsecs", "1:2:3:4", "1h30", "nan", "1d2"}) {
    check_refused([&] { parse_duration(text); }, {"10m"});
  }
}

BOOST_AUTO_TEST_CASE(durations_and_sizes_print_in_two_units_at_most) {
  BOOST_TEST(format_duration(0.421) == "0.42 s");
  BOOST_TEST(format_duration(59.7) == "1 min 0 s");
  BOOST_TEST(format_duration(190000) == "2 d 4 h");
  BOOST_TEST(format_bytes(512.0 * 1024 * 1024) == "512 MiB");
}

BOOST_AUTO_TEST_CASE(hashes_are_xxh3_and_survive_printing) {
  const Hash empty = hash_bytes("");
  BOOST_TEST(to_string(empty) == "99aa06d3014798d86001c324468d497f");
  BOOST_CHECK(parse_hash(to_string(empty)) == empty);
  BOOST_CHECK(!parse_hash("99aa06d3014798d86001c324468d497g"));
}

BOOST_AUTO_TEST_CASE(a_hash_of_numbers_sees_every_value_but_not_the_sign_of_zero) {
  std::vector<double> numbers(1500, 0.0);
  const Hash zeros = hash_numbers(numbers);
  numbers.back() = -0.0;
  BOOST_CHECK(hash_numbers(numbers) == zeros);
  numbers.back() = 1;
  BOOST_CHECK(hash_numbers(numbers) != zeros);
}
