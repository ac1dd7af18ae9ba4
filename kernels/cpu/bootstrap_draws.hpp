// The rows of `Resample`, drawn for a tile of resamples at once, one in each SIMD lane.
#pragma once

#include <cstdint>

#include "kernels/api/bootstrap.hpp"
#include "kernels/cpu/lanes.hpp"

namespace aggcast::kernels::cpu {

/// Four independent registers hide the latency of a multiplication.
inline constexpr int kResampleRegisters = 4, kResampleTile = kResampleRegisters * kLanes;

/// Sets `out[k * kResampleTile + r]` to the start of block k in resample `first + r`, for k <
/// `starts`.
void draw_starts(const Resampling& resampling, int rows, std::int64_t first, int starts,
                 std::int32_t* out);

/// Sets `out[t * kResampleTile + r]` to row t of resample `first + r`.
void draw_rows(const Resampling& resampling, int rows, std::int64_t first, std::int32_t* out);

}  // namespace aggcast::kernels::cpu
