#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <aggcast/export.hpp>

namespace aggcast {

struct ContextData;

/// Processes that share the work, as MPI's ranks do (docs/clusters.md). All make the same contexts
/// and calls, one at a time, and all get the whole result.
struct Ranks {
  int index = 0, count = 1;
  /// Gives every rank's bytes to all of them, in order. It is called on the calling thread.
  std::function<std::vector<std::string>(const std::string&)> all_gather;
};

struct ContextOptions {
  /// `auto` (also if empty), `cpu`, `cuda`, `cuda:0,1` or `cuda:all`. `cpu:avx2` and the like
  /// fix the instruction set.
  std::string device;
  std::optional<int> threads;         ///< By default, the cores that the process may really use.
  std::optional<std::uint64_t> seed;  ///< 1 by default.
  /// Gets the share of a call that is done, on the calling thread. Returning false, or throwing,
  /// makes the call throw Cancelled.
  std::function<bool(double)> progress;
  /// A folder in which a long call keeps its finished work, for the same call to resume from.
  /// Saving the result deletes it.
  std::string checkpoint;
  /// About how many seconds of work a kill may lose; 5 by default. A shorter call keeps nothing.
  std::optional<double> checkpoint_seconds;
  Ranks ranks;
};

/// Where and how work runs. Make one and reuse it. Copies share their threads and device, and
/// several threads may call with one context at once.
class AGGCAST_API Context {
 public:
  /// @throws InputError for a device that cannot be used. Only `auto` falls back on the CPU.
  explicit Context(ContextOptions options = {});

  /// What was chosen, such as `cpu:avx512` or `cuda:0`.
  [[nodiscard]] const std::string& device() const;
  [[nodiscard]] int threads() const;

 private:
  friend struct Handles;

  std::shared_ptr<const ContextData> data_;
};

}  // namespace aggcast
