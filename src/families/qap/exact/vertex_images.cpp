#include "families/qap/exact/vertex_images.hpp"

#include <algorithm>
#include <array>

namespace dcsweep {
namespace {

/// Two are in use at a time, while a third is overwritten.
constexpr std::size_t kFewestSlots = 3;
constexpr std::size_t kMostSlots = 512;
constexpr std::size_t kMostImageBytes = std::size_t{24} << 20;

/// D R is packed so many columns at a time, which fit a core's second cache.
constexpr std::size_t kPackedColumns = 192;

std::uint32_t hash_of(std::span<const std::uint32_t> entries) {
  std::uint32_t hash = 0;
  for (const std::uint32_t entry : entries) hash += entry * entry;
  return hash;
}

}  // namespace

VertexImages::VertexImages(const WholeCross& cross, const WholeSquares* squares,
                           std::size_t most_threads)
    : cross_(cross),
      squares_(squares),
      n_(cross.n),
      slot_size_((squares != nullptr ? 2 : 1) * n_ * cross.stride),
      most_slots_(std::clamp(kMostImageBytes / (slot_size_ * sizeof(std::int32_t)), kFewestSlots,
                             kMostSlots)),
      entries_(most_slots_ * n_),
      images_(most_slots_ * slot_size_),
      zeros_(cross.stride),
      row_of_column_(n_),
      scratch_(most_threads) {
  const std::size_t pairs = cross.acts.size() / 2 + 1;
  const std::size_t width = std::min(cross.stride, kPackedColumns);
  kept_.reserve(most_slots_);
  inner_.reserve(2 * pairs);
  rows_.reserve(2 * pairs);
  for (Scratch& scratch : scratch_) {
    scratch.left.resize(pairs * kStripe);
    scratch.right.resize(pairs * width);
    scratch.product.resize(kStripe * width);
  }
}

VertexImages::Image VertexImages::of(const Atom& permutation, bool is_old) {
  const std::uint32_t hash = hash_of(permutation.index);
  auto found = std::ranges::find_if(kept_, [&](const Kept& kept) {
    return kept.hash == hash && std::ranges::equal(entries_in(kept.slot), permutation.index);
  });
  if (found == kept_.end()) {
    if (kept_.size() < (is_old ? most_slots_ : kFewestSlots)) {
      kept_.push_back({0, static_cast<std::uint32_t>(kept_.size())});
    }
    found = kept_.end() - 1;
    found->hash = hash;
    std::ranges::copy(permutation.index, entries_in(found->slot).begin());
    compute(found->slot, nearest_to(permutation.index));
  }
  std::rotate(kept_.begin(), found, found + 1);
  const std::size_t slot = kept_.front().slot;
  return {phi_in(slot), squares_ != nullptr ? twice_f_in(slot) : nullptr};
}

std::optional<std::size_t> VertexImages::nearest_to(std::span<const std::uint32_t> entries) {
  std::optional<std::size_t> nearest;
  std::uint32_t most_shared = 0;
  for (const Kept& kept : std::span(kept_).first(std::min(kept_.size() - 1, 2 + n_ / 8))) {
    const std::uint32_t* other = entries_in(kept.slot).data();
    std::uint32_t shared = 0;
    for (std::size_t i = 0; i < n_; ++i) shared += static_cast<int>(entries[i] == other[i]);
    if (shared <= most_shared) continue;
    most_shared = shared;
    nearest = kept.slot;
  }
  return nearest;
}

void VertexImages::compute(std::size_t slot, std::optional<std::size_t> base) {
  list_differences(slot, base);
  for (std::size_t column = 0; column < n_; column += kPackedColumns) {
    for_shares(scratch_.size(), [&](Share share) {
      add_product(share, column, base ? phi_in(*base) : nullptr, phi_in(slot));
    });
  }
  if (squares_ != nullptr) add_squares(slot);
}

void VertexImages::list_differences(std::size_t slot, std::optional<std::size_t> base) {
  inner_.clear();
  rows_.clear();
  for (std::size_t i = 0; i < n_; ++i) {
    const std::size_t column = entries_in(slot)[i] - i * n_;
    const std::size_t before = base ? entries_in(*base)[i] - i * n_ : n_;
    row_of_column_[column] = static_cast<std::uint32_t>(i);
    if (column == before) continue;
    for (std::size_t first = 0; first < cross_.acts.size(); first += n_) {
      if (cross_.acts[first + i] == 0) continue;
      const std::int16_t* right = &cross_.right[first * cross_.stride];
      inner_.push_back(static_cast<std::uint32_t>(first + i));
      rows_.push_back(
          {right + column * cross_.stride, base ? right + before * cross_.stride : zeros_.data()});
    }
  }
  if (inner_.size() % 2 == 0) return;
  inner_.push_back(0);
  rows_.push_back({zeros_.data(), zeros_.data()});
}

/// For the packed columns from `column` on. Each thread packs for itself, and so reads nothing that
/// another has written.
void VertexImages::add_product(Share share, std::size_t column, const std::int32_t* base,
                               std::int32_t* out) {
  Scratch& scratch = scratch_[share.part];
  const std::size_t width = std::min(kPackedColumns, cross_.stride - column);
  pack_pairs(rows_, column, width, scratch.right.data());
  share.for_stripes(n_, [&](std::size_t begin, std::size_t end) {
    pack_strip(&cross_.left[begin * cross_.acts.size()], inner_, scratch.left.data());
    multiply_pairs(scratch.left.data(), scratch.right.data(), inner_.size() / 2, width,
                   scratch.product.data());
    for (std::size_t i = begin; i < end; ++i) {
      const std::size_t at = i * n_ + column;
      add_whole(&scratch.product[(i - begin) * width], base != nullptr ? base + at : nullptr,
                {out + at, std::min(width, n_ - column)});
    }
  });
}

/// P BB' gathers rows, and A'A P columns.
void VertexImages::add_squares(std::size_t slot) {
  for_stripes(scratch_.size(), n_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; i += kGroup) {
      std::array<const std::int32_t*, kGroup> rows{};
      const std::size_t count = std::min(kGroup, end - i);
      for (std::size_t r = 0; r < count; ++r) {
        rows[r] = &squares_->bbt[(entries_in(slot)[i + r] - (i + r) * n_) * n_];
      }
      add_gathered(phi_in(slot) + i * n_, {rows.data(), count}, &squares_->ata[i * n_],
                   row_of_column_, twice_f_in(slot) + i * n_);
    }
  });
}

}  // namespace dcsweep
