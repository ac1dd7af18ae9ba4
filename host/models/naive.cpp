#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/data/exclusion.hpp"
#include "host/models/model.hpp"

namespace aggcast {
namespace {

// Repeats the window's last period, or its last year.
class Naive final : public Model {
 public:
  explicit Naive(bool seasonal) : seasonal_(seasonal) {}

  void forecast(const FitBatch& batch, FitSlots& out) const override {
    const int cycle = seasonal_ ? batch.view.calendar().periods_per_year() : 1;
    for (const Window& window : batch.windows) {
      const auto values = batch.view.values(window.target);
      if (batch.wants_residuals) {
        const Row first =
            std::max(start_of(batch.view, window) + cycle, window.origin - window.rows + 1);
        Residuals& errors = out.residuals[window.first_slot] = {first};
        for (Row row = first; row <= window.origin; ++row) {
          errors.values.push_back(values[row] - values[row - cycle]);
        }
        blank_out(window.excluded, first, errors.values);
        blank_out(window.excluded, first - cycle, errors.values);
      }
      for (int k = 0; k < count(window.steps); ++k) {
        const Row row = window.origin - cycle + 1 + (window.steps[k] - 1) % cycle;
        if (row < start_of(batch.view, window) || is_missing(values[row])) {
          out.fail(window.first_slot + k, missing_value(batch.view, window, row));
        } else {
          out.set(window.first_slot + k, values[row]);
        }
      }
    }
  }

 private:
  bool seasonal_;
};

template <bool Seasonal>
std::unique_ptr<Model> make(const KeyValues& /*keys*/) {
  return std::make_unique<Naive>(Seasonal);
}

}  // namespace

ModelEntry naive_entry() {
  return {
      .name = "naive", .summary = "the last value of the transformed series", .make = make<false>};
}

ModelEntry seasonal_naive_entry() {
  return {.name = "seasonal_naive",
          .summary = "the last value of the same month or quarter",
          .make = make<true>};
}

}  // namespace aggcast
