#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/models/excluded_gaps.hpp"
#include "host/models/model.hpp"

namespace aggcast {
namespace {

class Mean final : public Model {
 public:
  void forecast(const FitBatch& batch, FitSlots& out) const override {
    for (const Window& window : batch.windows) {
      const auto values = batch.view.values(window.target);
      const Row first = std::max(start_of(batch.view, window), window.origin - window.rows + 1);
      const bool excludes = touches(window.excluded, first, window.origin);
      // Summing distances from one of the values keeps a large mean exact.
      double shift = kMissing, total = 0;
      int rows = 0;
      for (Row row = first; row <= window.origin; ++row) {
        if (is_missing(values[row])) continue;
        if (excludes && touches(window.excluded, row, row)) continue;
        if (rows++ == 0) shift = values[row];
        total += values[row] - shift;
      }
      if (rows == 0) {
        out.fail(window, excludes ? all_excluded(batch.view, window)
                                  : missing_value(batch.view, window, window.origin));
        continue;
      }
      if (batch.wants_residuals) {
        Residuals& errors = out.residuals[window.first_slot] = {first};
        for (Row row = first; row <= window.origin; ++row) {
          errors.values.push_back(values[row] - shift - total / rows);
        }
        blank_out(window.excluded, first, errors.values);
      }
      for (int k = 0; k < count(window.steps); ++k) {
        out.set(window.first_slot + k, shift + total / rows);
        if (batch.wants_details) out.describe(window.first_slot + k, "rows", rows);
      }
    }
  }
};

}  // namespace

ModelEntry mean_entry() {
  return {.name = "mean",
          .summary = "the window's mean of the transformed series",
          .make = [](const KeyValues& /*keys*/) -> std::unique_ptr<Model> {
            return std::make_unique<Mean>();
          }};
}

}  // namespace aggcast
