// The tokeniser of all text, under every syntax.
#include "formats/text/records.hpp"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <string>

#include "base/text.hpp"
#include "dcsweep/run.hpp"
#include "formats/text/table.hpp"

namespace dcsweep {
namespace {

void require(bool holds) {
  if (!holds) std::abort();
}

/// Rows come in order under their lines' numbers, and fields in order within their row.
void check_places(std::string_view text, const Syntax& syntax) {
  const char* reached = text.data();
  try {
    for (Records row(text, syntax); row.next();) {
      const std::string_view line = row.raw_line();
      require(line.data() >= reached);
      require(row.line() ==
              1U + std::ranges::count(text.substr(0, line.data() - text.data()), '\n'));
      for (std::size_t k = 0; k < row.size(); ++k) {
        if (row[k].empty()) continue;
        require(row[k].data() >= reached && row.text(k).size() <= row[k].size());
        require(!row.is_quoted(k) || syntax.quotes);
        reached = row[k].data() + row[k].size();
      }
      require(reached <= line.data() + line.size());
    }
  } catch (const InputError&) {
    require(syntax.quotes);
  }
}

/// Any text is one field once it is quoted as in CSV, but for a backslash, which R uses to escape.
void check_quoting(std::string name, char separator) {
  std::erase_if(name, [=](char c) { return c == '\\' || (c == '\n' && separator == kBlanks); });
  name = "<" + name + ">";
  const std::string field = '"' + replace_all(name, "\"", "\"\"") + '"';
  const std::string text = field + separator + "1" + separator + field + "\n";
  Records row(text, Syntax{.separator = separator});
  require(row.next() && row.size() == 3 && row.text(0) == name && row[1] == "1");
  require(row.text(2) == name && !row.next());
}

}  // namespace
}  // namespace dcsweep

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace dcsweep;
  const std::string text(data, data + size);
  for (const char separator : std::string(kSeparators) + kBlanks + ':') {
    check_places(
        text,
        {.separator = separator, .trailing_comments = size % 2 == 0, .quotes = size % 3 != 0});
    check_quoting(text, separator);
  }
  return 0;
}
