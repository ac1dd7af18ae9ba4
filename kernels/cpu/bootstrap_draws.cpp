#include "kernels/cpu/bootstrap_draws.hpp"

#include <algorithm>
#include <array>

#include "kernels/math/resamples.hpp"

namespace aggcast::kernels::cpu {
namespace {

// A word is the low half of a lane. The high half may hold anything.
using Words = std::uint64_t __attribute__((vector_size(sizeof(Lanes))));
using Indices = std::int32_t __attribute__((vector_size(sizeof(Lanes) / 2)));
using TileWords = std::array<Words, kResampleRegisters>;

Words wide_product(Words words, std::uint32_t factor) {
#if defined(__AVX512F__)
  return Words(_mm512_mul_epu32(__m512i(words), _mm512_set1_epi64(factor)));
#elif defined(__AVX2__)
  return Words(_mm256_mul_epu32(__m256i(words), _mm256_set1_epi64x(factor)));
#elif defined(__SSE2__)
  return Words(_mm_mul_epu32(__m128i(words), _mm_set1_epi64x(factor)));
#else
  return (words & UINT32_MAX) * factor;
#endif
}

Words to_indices(Words words, int size) { return wide_product(words, size) >> 32U; }

void store_indices(std::int32_t* to, Words indices) {
  const Indices narrow = __builtin_convertvector(indices, Indices);
  std::memcpy(to, &narrow, sizeof narrow);
}

// Calls `use(index, register, words)` for the first `count` words of each resample, as `philox`
// gives them.
template <class Use>
void for_each_word(const Resampling& resampling, std::int64_t first, int count, Use use) {
  const std::uint64_t seed = resampling.seed, stream = resampling.stream;
  TileWords positions;
  for (int r = 0; r < kResampleTile; ++r)
    positions[r / kLanes][r % kLanes] = (first + r) << kResampleShift;
  for (int index = 0; index < count; index += 4) {
    std::array<TileWords, 4> words;
    auto& [a, b, c, d] = words;
    for (int i = 0; i < kResampleRegisters; ++i) {
      a[i] = positions[i] + index / 4;
      b[i] = positions[i] >> 32U;
      c[i] = Words{} + stream;
      d[i] = c[i] >> 32U;
    }
#pragma GCC unroll 10
    for (std::uint64_t round = 0; round < 10; ++round) {
      for (int i = 0; i < kResampleRegisters; ++i) {
        const Words left = wide_product(a[i], 0xD2511F53), right = wide_product(c[i], 0xCD9E8D57);
        a[i] = right >> 32U ^ b[i] ^ (seed + round * 0x9E3779B9);
        c[i] = left >> 32U ^ d[i] ^ ((seed >> 32U) + round * 0xBB67AE85);
        b[i] = right;
        d[i] = left;
      }
    }
#pragma GCC unroll 4
    for (int part = 0; part < 4; ++part) {
      if (index + part == count) return;
      for (int i = 0; i < kResampleRegisters; ++i) use(index + part, i, words[part][i]);
    }
  }
}

void draw_stationary_rows(const Resampling& resampling, int rows, std::int64_t first,
                          std::int32_t* out) {
  const int block = resampling.block;
  TileWords row{};
  for_each_word(resampling, first, rows, [&](std::int64_t t, int i, Words words) {
    const Words stretched = wide_product(words, t == 0 ? 1 : block);
    const Words next = row[i] + 1 == static_cast<std::uint64_t>(rows) ? Words{} : row[i] + 1;
    row[i] = stretched >> 32U == 0 ? to_indices(stretched, rows) : next;
    store_indices(out + t * kResampleTile + i * kLanes, row[i]);
  });
}

// Each start goes `spacing` rows of `out` after the last.
void draw_spaced_starts(const Resampling& resampling, int rows, std::int64_t first, int starts,
                        int spacing, std::int32_t* out) {
  const int choices = start_count(resampling, rows);
  for_each_word(resampling, first, starts, [&](std::int64_t k, int i, Words words) {
    store_indices(out + k * spacing * kResampleTile + i * kLanes, to_indices(words, choices));
  });
}

}  // namespace

void draw_starts(const Resampling& resampling, int rows, std::int64_t first, int starts,
                 std::int32_t* out) {
  draw_spaced_starts(resampling, rows, first, starts, 1, out);
}

void draw_rows(const Resampling& resampling, int rows, std::int64_t first, std::int32_t* out) {
  if (resampling.scheme == BlockScheme::stationary) {
    return draw_stationary_rows(resampling, rows, first, out);
  }
  const int block = resampling.block;
  draw_spaced_starts(resampling, rows, first, (rows + block - 1) / block, block, out);
  for (int t = 0; t < rows; ++t, out += kResampleTile) {
    if (t % block == 0) continue;
    std::transform(out - kResampleTile, out, out,
                   [=](int row) { return row + 1 == rows ? 0 : row + 1; });
  }
}

}  // namespace aggcast::kernels::cpu
