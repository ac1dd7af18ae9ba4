// The arguments `SPEC, LIST: SPEC, ...` of a strategy that forecasts several series.
#pragma once

#include "host/strategies/strategy.hpp"

namespace aggcast {

class AssignedModels {
 public:
  enum class Role : std::uint8_t { component, level, predictor };

  /// From the spec's positional arguments, after the first `skipped` of them.
  /// @throws InputError that shows `usage`, unless the first alone has no LIST.
  AssignedModels(std::string place, const Spec& spec, const CommonKeys& common,
                 std::string_view usage, int skipped = 0);

  /// By series. The last match wins. @throws InputError for a LIST that names none of `among`,
  /// each of which is a `role` of the target, and none of another target's.
  [[nodiscard]] std::vector<const Strategy*> assign(const Target& target,
                                                    const std::vector<SeriesId>& among,
                                                    Role role) const;

 private:
  struct Assignment {
    std::string series;  // a LIST; empty for the first, which serves all the others
    std::unique_ptr<Strategy> model;
  };

  std::string place_;
  std::vector<Assignment> models_;
};

/// @throws InputError if `select` asks the strategy `name` for an equation.
void require_forecast(std::string_view place, std::string_view name, const Subject& subject);
/// @throws InputError if the strategy `name` is asked for one of the target's subtotals.
void require_no_subtotal(std::string_view place, std::string_view name, const Subject& subject);
/// @throws InputError if the target has no components.
const Aggregation& require_components(std::string_view place, const Target& target);

}  // namespace aggcast
