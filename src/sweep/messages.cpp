#include "sweep/messages.hpp"

#include "store/bytes.hpp"

namespace dcsweep::message {
namespace {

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
  Encoder put(bytes);
  put(message.index());
  code_fields(put, message);
  return bytes;
}

Message decode(std::string_view bytes) {
  Decoder take(bytes);
  Message message = blank_message(take.get<std::size_t>());
  code_fields(take, message);
  return message;
}

}  // namespace dcsweep::message
