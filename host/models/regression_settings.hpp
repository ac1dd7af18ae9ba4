// The keys that all regressions on own lags share.
#pragma once

#include "host/models/model.hpp"

namespace aggcast {

enum class LagCriterion : std::uint8_t { aic, bic, hq };

struct RegressionSettings {
  std::optional<int> lags;  ///< Nothing: chosen by `criterion`.
  LagCriterion criterion = LagCriterion::bic;
  std::optional<int> max_lags;
  int x_lags = 0;
  bool seasonal = false, iterated = false;
  bool fails_if_explosive = false;
  /// A selector must estimate only its kept terms, so it needs fewer rows than it has candidates.
  bool selects = false, keep_lags = false;
  bool selects_seasons = false;   ///< The dummies are candidates, rather than always in.
  bool drops_duplicates = false;  ///< Predictors that repeat another are set aside.
  bool forecasts = true;
  /// A leading predictor's lags count from the target's period, and not from its own latest.
  bool undoes_leads = false;
  /// Each predictor also enters at the target's date, as a term with the lag `-lead`. A slot then
  /// gets the rest of its forecast, and those terms go to the window's `FittedEquation`.
  bool x_ahead = false;

  [[nodiscard]] bool uses_predictors() const { return x_lags > 0 || x_ahead; }
  /// Whether forecasts are worked out from the coefficients, outside the kernel.
  [[nodiscard]] bool needs_coefficients() const { return iterated || x_ahead; }

  /// `lags`, `max_lags`, `seasonal`, and those asked for here.
  static std::vector<Key> keys(std::string default_lags, std::optional<Key> x_lags,
                               bool can_iterate);
  static RegressionSettings of(const KeyValues& values);
};

}  // namespace aggcast
