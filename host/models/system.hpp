// Turns windows into systems: which series, on which rows. Windows that come to the same system
// share one fit.
#pragma once

#include <functional>

#include "host/models/footprint.hpp"
#include "kernels/api/systems.hpp"

namespace aggcast {

inline constexpr Column kNoColumn = -1;

struct System {
  /// A slot, or the slots of a window, that the system serves.
  struct Member {
    const Window* window;
    int first_step, steps;  ///< Positions in the window's steps.
  };

  /// Fits are shared by systems that agree in this. Those that grow from each other are neighbours.
  struct Key {
    friend auto operator<=>(const Key&, const Key&) = default;

    std::vector<Column> columns;  ///< Ascending.
    int lead = 1;
    Row first = 0, first_target = 0, origin = 0;
    /// What a model that is tuned on one series' errors is tuned on: the total of some parts, or
    /// else one of the columns.
    const Aggregation* aggregation = nullptr;
    Column tuned_on = kNoColumn;
  };

  [[nodiscard]] kernels::SystemWindow window(int seasons) const;
  /// Makes room for the results.
  kernels::SystemPaths paths(bool with_residuals);
  [[nodiscard]] int position_of(Column column) const;
  /// How many complete rows end at the origin.
  [[nodiscard]] int latest_rows() const;

  void fail(const Fault& fault, FitSlots& out) const;
  /// The fault of a forecast whose lags reach the last gap.
  [[nodiscard]] Fault missing_lag(const View& view) const;
  [[nodiscard]] Fault too_short(int rows, int needed, std::string_view remedy) const;
  /// Fills the members' slots, and frees the results. `describe(slot)` adds a slot's details.
  /// A step fails if it reaches a season that has no row with these `lags`.
  void write(const FitBatch& batch, int seasons, int lags, FitSlots& out,
             const std::function<void(int)>& describe);

  Key key;
  std::vector<Row> gaps;   ///< The rows that lack the target, or are excluded.
  Row complete_since = 0;  ///< As in `View`, of the target at the origin.
  std::vector<Member> members;
  int steps = 1;
  std::vector<double> forecasts, residuals;
};

struct SystemSettings {
  bool direct = false;  ///< A system for each step.
  bool tuned = false;
  int lags = 0;  ///< The most that it may take.
};

/// About how many windows share the fit of this one's system, for `Model::cost`.
double windows_per_system(const Window& window);

/// Of a load's systems, which take `each_thread` bytes to fit, and `each_system` beside their keys.
Need need_of_systems(const Load& load, double systems, double each_system, double each_thread);

/// A system has the window's target, whose gaps cost it rows as excluded periods do, and the
/// predictors that have none. That of a part never has the total. Windows that leave no row get
/// their fault.
std::vector<System> systems_of(const FitBatch& batch, SystemSettings settings, FitSlots& out);

}  // namespace aggcast
