#include "sweep/messages.hpp"

#include "store/bytes.hpp"

// A message is a Report's records, if any, then its fields, then a Trailer. The records may take
// most of the memory that there is, and so are never copied.
namespace dcsweep::message {
namespace {

struct Trailer {
  std::uint64_t kind = 0;
  std::uint64_t record_bytes = 0;
};

Trailer trailer_of(std::string_view bytes) {
  if (bytes.size() < sizeof(Trailer)) throw DecodeError();
  const auto trailer = Decoder(bytes.substr(bytes.size() - sizeof(Trailer))).get<Trailer>();
  if (trailer.record_bytes > bytes.size()) throw DecodeError();
  return trailer;
}

template <std::size_t Kind = 0>
Message blank_message(std::size_t kind) {
  if constexpr (Kind < std::variant_size_v<Message>) {
    return kind == Kind ? Message(std::in_place_index<Kind>) : blank_message<Kind + 1>(kind);
  }
  throw DecodeError();
}

void code_fields(auto& coder, Message& message) {
  std::visit([&](auto& content) { content.fields([&](auto&... field) { (coder(field), ...); }); },
             message);
}

}  // namespace

std::string encode(Message message) {
  std::string bytes;
  if (auto* report = std::get_if<Report>(&message)) bytes = std::move(report->records);
  const Trailer trailer{message.index(), bytes.size()};
  Encoder put(bytes);
  code_fields(put, message);
  put(trailer);
  return bytes;
}

Message decode(std::string bytes) {
  const Trailer trailer = trailer_of(bytes);
  Decoder take(std::string_view(bytes).substr(trailer.record_bytes));
  Message message = blank_message(trailer.kind);
  code_fields(take, message);
  if (auto* report = std::get_if<Report>(&message)) {
    bytes.resize(trailer.record_bytes);
    report->records = std::move(bytes);
  }
  return message;
}

bool is_pulse(std::string_view bytes) { return trailer_of(bytes).kind == Message(Pulse{}).index(); }

}  // namespace dcsweep::message
