// Messages between two processes or threads of one machine.
#pragma once

#include <poll.h>

#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <utility>

namespace dcsweep {

using SharedBytes = std::shared_ptr<const std::string>;

/// One end of a socket pair, on which each message is its length followed by its bytes. No call
/// waits, as the other end may freeze in the middle of a message. One thread may send while another
/// receives.
class Channel {
 public:
  explicit Channel(int descriptor) : descriptor_(descriptor) {}
  Channel(const Channel&) = delete;
  Channel& operator=(const Channel&) = delete;
  ~Channel();

  static std::pair<std::unique_ptr<Channel>, std::unique_ptr<Channel>> make_pair();

  [[nodiscard]] int descriptor() const { return descriptor_; }

  /// Queues the message, and sends what it can.
  void post(SharedBytes bytes);
  /// Sends more of the queue; true once it is empty. What a lost end cannot take is dropped.
  bool flush();
  /// What to poll for, to be woken when flush() or take() can go on.
  [[nodiscard]] pollfd wanted() const;

  /// Nothing until a whole message has come.
  std::optional<std::string> take();
  /// Whether take() has found that the other end is gone.
  [[nodiscard]] bool closed() const { return closed_; }

 private:
  bool fill(char* into, std::size_t size, std::size_t& done);

  int descriptor_;
  std::deque<SharedBytes> outgoing_;
  std::size_t sent_ = 0;
  std::uint64_t length_ = 0;
  std::size_t length_received_ = 0;
  std::string incoming_;
  std::size_t received_ = 0;
  bool closed_ = false;
};

}  // namespace dcsweep
