#include "sweep/channel.hpp"

#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <string_view>
#include <system_error>

namespace dcsweep {

Channel::~Channel() { ::close(descriptor_); }

std::pair<std::unique_ptr<Channel>, std::unique_ptr<Channel>> Channel::make_pair() {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a worker");
  }
  return {std::make_unique<Channel>(ends[0]), std::make_unique<Channel>(ends[1])};
}

void Channel::post(SharedBytes bytes) {
  const std::uint64_t length = bytes->size();
  outgoing_.push_back(
      std::make_shared<const std::string>(reinterpret_cast<const char*>(&length), sizeof length));
  outgoing_.push_back(std::move(bytes));
  flush();
}

bool Channel::flush() {
  while (!outgoing_.empty()) {
    const std::string_view rest = std::string_view(*outgoing_.front()).substr(sent_);
    const ssize_t count =
        ::send(descriptor_, rest.data(), rest.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (count < 0 && (errno == EAGAIN || errno == EINTR)) return false;
    if (count >= 0 && count < std::ssize(rest)) {
      sent_ += count;
    } else {
      outgoing_.pop_front();
      sent_ = 0;
    }
  }
  return true;
}

pollfd Channel::wanted() const {
  return {descriptor_, static_cast<short>(outgoing_.empty() ? POLLIN : POLLIN | POLLOUT), 0};
}

bool Channel::fill(char* into, std::size_t size, std::size_t& done) {
  while (done < size) {
    const ssize_t count = ::recv(descriptor_, into + done, size - done, MSG_DONTWAIT);
    if (count <= 0) {
      closed_ = count == 0 || (errno != EAGAIN && errno != EINTR);
      return false;
    }
    done += count;
  }
  return true;
}

std::optional<std::string> Channel::take() {
  if (!fill(reinterpret_cast<char*>(&length_), sizeof length_, length_received_)) {
    return std::nullopt;
  }
  incoming_.resize(length_);
  if (!fill(incoming_.data(), length_, received_)) return std::nullopt;
  length_received_ = received_ = 0;
  return std::exchange(incoming_, {});
}

}  // namespace dcsweep
