// Papers' Monte Carlo studies, rerun beside their printed tables.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include <aggcast/table.hpp>

#include "host/runtime/compute.hpp"

namespace aggcast {

struct Target;

struct ReplicatedCell {
  std::string table;
  std::string row, column;
  double printed, ours, standard_error;  ///< `printed` is NaN outside the paper's designs.
  double tolerance;

  [[nodiscard]] double gap() const { return ours > printed ? ours - printed : printed - ours; }
  [[nodiscard]] bool agrees() const { return std::isnan(printed) || gap() <= tolerance; }
};

struct Replication {
  std::vector<ReplicatedCell> cells;  ///< In order of their table's name, and row by row.
  std::int64_t fits = 0;
  bool agrees_overall = true;  ///< By a test of all cells together, if the study has one.
  std::string remarks;         ///< Whole lines.
};

struct StudyRequest {
  int runs;
  std::uint64_t seed;
  // For a study with a `preset`.
  const Target* target = nullptr;  ///< Its processes are fitted to this, if there is one.
  std::string weight_process;
};

struct Study {
  std::string name, source;
  int runs;  ///< In the paper.
  /// Each table's name and what its cells are.
  std::vector<std::pair<std::string, std::string>> captions;
  Replication (*replicate)(const Compute& compute, const StudyRequest& request, Task& task);
  std::string preset;  ///< By which it reads a user's data; empty if it takes none.
};

/// @throws InputError for an unknown name.
const Study& find_study(const std::string& name);

Table replication_table(std::span<const ReplicatedCell> cells);

}  // namespace aggcast
