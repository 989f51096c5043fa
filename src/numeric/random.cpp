#include "numeric/random.hpp"

#include <boost/random/normal_distribution.hpp>
#include <boost/random/uniform_int_distribution.hpp>
#include <numeric>
#include <utility>

namespace dcsweep {

Random::Random(std::uint64_t seed, Stream stream, std::uint64_t size) : state_(seed) {
  state_ = (*this)() ^ static_cast<std::uint64_t>(stream);
  state_ = (*this)() ^ size;
  state_ = (*this)();
}

Random::result_type Random::operator()() {
  std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

int Random::below(int bound) {
  return boost::random::uniform_int_distribution<int>(0, bound - 1)(*this);
}

std::vector<double> Random::normals(std::size_t count) {
  // The last place of this number is 2^-18, so adding it rounds.
  constexpr double kRounder = 0x1.8p34;
  boost::random::normal_distribution<double> normal;
  std::vector<double> values(count);
  for (double& value : values) value = (normal(*this) + kRounder) - kRounder;
  return values;
}

std::vector<int> Random::permutation(int n) {
  std::vector<int> p(n);
  std::iota(p.begin(), p.end(), 0);
  for (int i = n - 1; i > 0; --i) std::swap(p[i], p[below(i + 1)]);
  return p;
}

}  // namespace dcsweep
