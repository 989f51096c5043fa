#include "regions/assignment/auction.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace dcsweep {
namespace {

constexpr int kNobody = -1;

/// The margin grows by this factor until a round clears the market, and then shrinks by it. The
/// first and last are in widths of a shortlist.
constexpr double kMarginFactor = 4;
constexpr double kFirstMargin = 2;
constexpr double kLastMargin = 0.02;
constexpr int kMostRounds = 40;

/// A round that needs more bids a row than this has too small a margin.
constexpr std::size_t kBidsWhileGrowing = 4;
constexpr std::size_t kBidsWhileShrinking = 32;

/// Lists are renewed so many at a time. More would go stale before their rows bid.
constexpr std::size_t kRenewedAtOnce = 32;

}  // namespace

void Auction::run(ConstSpan costs, Shortlists& shortlists, Span prices, std::span<int> column_of) {
  const Market market{costs, shortlists, prices};
  const std::size_t n = prices.size();
  owners_.resize(n);
  open();
  double margin = kFirstMargin * shortlists.typical_width();
  bool has_cleared = false;
  for (int round = 0; round < kMostRounds && margin > 0; ++round) {
    const std::size_t bids = has_cleared ? kBidsWhileShrinking : kBidsWhileGrowing;
    const bool cleared = hold_bids(market, margin, bids * n);
    if (!cleared && !has_cleared) {
      margin *= kMarginFactor;
      continue;
    }
    has_cleared = true;
    margin /= kMarginFactor;
    if (!cleared || margin < kLastMargin * shortlists.typical_width()) break;
    open();
  }
  std::ranges::fill(column_of, kNobody);
  for (std::size_t j = 0; j < n; ++j) {
    if (owners_[j] != kNobody) column_of[owners_[j]] = static_cast<int>(j);
  }
}

void Auction::open() {
  std::ranges::fill(owners_, kNobody);
  bidders_.resize(owners_.size());
  std::iota(bidders_.begin(), bidders_.end(), 0);
  waiting_.clear();
}

/// The last few rows would take most of the bids, one at a time.
bool Auction::hold_bids(const Market& market, double margin, std::size_t most_bids) {
  for (std::size_t count = 0; count < most_bids; ++count) {
    if (bidders_.size() + waiting_.size() <= owners_.size() / 16) return true;
    if (bidders_.empty() || waiting_.size() == kRenewedAtOnce) {
      market.shortlists.renew(waiting_, market.costs, market.prices);
      bidders_.insert(bidders_.end(), waiting_.begin(), waiting_.end());
      waiting_.clear();
    }
    const int row = bidders_.back();
    bidders_.pop_back();
    bid(market, row, margin);
  }
  return false;
}

void Auction::bid(const Market& market, int row, double margin) {
  const double level = market.shortlists.level(row);
  double best = std::numeric_limits<double>::infinity();
  double second = level;
  std::size_t chosen = 0;
  for (const auto& [cost, column] : market.shortlists.row(row)) {
    const double reduced = cost - market.prices[column];
    second = std::min(second, std::max(best, reduced));
    chosen = reduced < best ? column : chosen;
    best = std::min(best, reduced);
  }
  if (!(best <= level + margin / 2)) {
    waiting_.push_back(row);
    return;
  }
  // A price that fell by a huge cost would leave no digits for the small ones.
  market.prices[chosen] -= std::min(8 * margin, (second - best) + margin);
  if (const int loser = std::exchange(owners_[chosen], row); loser != kNobody) {
    bidders_.push_back(loser);
  }
}

}  // namespace dcsweep
