#include "host/core/errors.hpp"
#include "host/models/footprint.hpp"
#include "host/models/least_squares.hpp"

namespace aggcast {
namespace {

class Autoregression final : public Model, public HasFootprint {
 public:
  explicit Autoregression(const KeyValues& keys) : settings_(RegressionSettings::of(keys)) {
    settings_.fails_if_explosive = keys.text("explosive") == "fail";
    if (settings_.fails_if_explosive && !settings_.iterated)
      refuse("{}: explosive=fail has a meaning only under multistep=iterated.", keys.place());
  }

  [[nodiscard]] bool is_direct() const override { return !settings_.iterated; }

  [[nodiscard]] Footprint footprint(const Load& load) const override {
    return {DesignSize(settings_, load).least_squares()};
  }

  void forecast(const FitBatch& batch, FitSlots& out) const override {
    forecast_by_least_squares(batch, settings_, out);
  }

 private:
  RegressionSettings settings_;
};

}  // namespace

ModelEntry ar_entry() {
  std::vector<Key> keys = RegressionSettings::keys("bic", std::nullopt, true);
  keys.push_back(Key::choice("explosive", {"keep", "fail"},
                             "whether an iterated equation that more than doubles a disturbance "
                             "each year gives a forecast"));
  keys.back().is_extension = true;
  return {.name = "ar",
          .summary = "an autoregression with an intercept, by least squares",
          .source = "Zeng (2017), model AR",
          .keys = std::move(keys),
          .make = make_model<Autoregression>};
}

}  // namespace aggcast
