// A strategy describes work to the planner and never fits anything itself, so strategies nest.
#pragma once

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include <aggcast/user_model.hpp>

#include "host/data/aggregation.hpp"
#include "host/data/series_list.hpp"
#include "host/plan/planner.hpp"

namespace aggcast {

/// By series: whether it is a component of some target, or a total of some components.
struct AllTiers {
  std::vector<bool> is_part, is_total;
};

/// What the run's options say about one of its targets.
struct Target {
  const PanelData& panel;
  const SeriesLookup& lookup;
  std::span<const Transform> transforms;  ///< By series.
  SeriesId series;
  std::optional<Aggregation> aggregation;  ///< If it has components.
  std::vector<SeriesId> predictors;
  SeriesLookup::Words words;  ///< For a model's own lists.
  /// The series between the target and its components, each as a total of some of those.
  std::vector<Aggregation> subtotals;
  Measure measure = Measure::transformed;  ///< The first that `--measure` names.
  bool has_absolute_loss = false;
  /// By series, or empty: whether its transform is `auto`. It is then `none` in `transforms`.
  std::vector<bool> automatic;
  /// By series, for a panel that is made for one window: what `auto` means there. A series that
  /// gets no logarithm from it has none under any transform.
  std::span<const Transform> tested;
  std::shared_ptr<const AllTiers> of_all_targets;  ///< Null if it is the only one.

  /// Null if the series is none of `subtotals`.
  [[nodiscard]] const Aggregation* subtotal(SeriesId id) const {
    const auto found = std::ranges::find(subtotals, id, &Aggregation::total);
    return found == subtotals.end() ? nullptr : &*found;
  }
  [[nodiscard]] bool is_automatic(SeriesId id) const { return !automatic.empty() && automatic[id]; }
};

/// A series to forecast: the target, or a part of it.
struct Subject {
  const Target& target;
  SeriesId series;
  Schedule schedule;
  /// Forecasts in this transform are needed at the schedule's steps alone. In any other, the steps
  /// between them are needed too, to reach the levels.
  std::optional<Transform> wanted_as;
  bool wants_equation = false;  ///< Not a forecast, so the steps between are never needed.
  bool wants_residuals = false;
  bool starts_past_origin = false;  ///< Its schedule has the ends of a leading part's known values.
};

struct Planned {
  Node total;
  std::vector<Node> components;  ///< None, or one for each part of the target's aggregation.
  std::vector<Node> weights;     ///< None, or if they are forecast, one for each of those.
  std::vector<Node> subtotals;   ///< None, or one for each of the target's subtotals.
};

class Strategy {
 public:
  virtual ~Strategy() = default;
  /// @throws InputError if the subject lacks what the strategy needs.
  virtual Planned plan(Planner& planner, const Subject& subject) const = 0;
  /// Whether it is a model that forecasts its target and predictors together.
  [[nodiscard]] virtual bool is_system() const { return false; }
};

/// The keys that any spec takes. Those inside it inherit them.
struct CommonKeys {
  static const std::vector<Key>& keys();
  /// These, with whatever `values` sets instead.
  [[nodiscard]] CommonKeys overridden_by(const KeyValues& values) const;

  std::string transform, predictors;  ///< Empty: the run's.
  int rows = kAllRows;
  std::span<const UserModel> user_models;  ///< The run's, which any spec may name.
};

struct StrategyEntry {
  std::string name, usage, summary, source;
  std::vector<Key> keys;
  std::unique_ptr<Strategy> (*make)(const Spec& spec, const KeyValues& keys,
                                    const CommonKeys& common);
};

/// Every strategy, in the order of `aggcast models`.
const std::vector<StrategyEntry>& strategy_registry();

/// The names of all models, then of all strategies.
std::vector<std::string> spec_names();

/// @throws InputError that starts with `place`, for an unknown name, key or value.
std::unique_ptr<Strategy> make_strategy(const std::string& place, const Spec& spec,
                                        const CommonKeys& inherited = {});

}  // namespace aggcast
