#include "host/core/errors.hpp"
#include "host/models/reduction.hpp"

namespace aggcast {
namespace {

// Below this, round-off would decide a fit with collinear predictors.
constexpr double kLeastPenalty = 1e-6, kMostPenalty = 1e12;

class Ridge final : public Reduction {
 public:
  explicit Ridge(const KeyValues& keys) : Reduction(keys) {
    if (keys.text("penalty") == "gcv") return;
    penalty_ = keys.number("penalty");
    if (!(penalty_ >= kLeastPenalty && penalty_ <= kMostPenalty)) {
      refuse(
          "{}: penalty cannot be {}.\nIt takes gcv, or a multiple of the number of terms from "
          "{:g} to {:g}.",
          keys.place(), penalty_, kLeastPenalty, kMostPenalty);
    }
  }

 private:
  [[nodiscard]] double scratch(const DesignSize& design) const override {
    return design.ridge_scratch();
  }

  void fit(const FitBatch& batch, const RegressionPlan& plan,
           const kernels::RegressionBatch& regressions, EquationArrays& results,
           FitSlots& out) const override {
    std::vector<kernels::RidgeFit> fits(regressions.fit_count);
    cpu_for("ridge", batch, out).ridge({regressions, penalty_}, results.pointers(), fits.data());

    for (std::size_t i = 0; i < fits.size(); ++i) {
      const Equation& equation = plan.equations()[i];
      if (penalty_ == kernels::kChooseByGcv && fits[i].degrees_of_freedom > 0.9 * equation.rows) {
        out.notes
            ["GCV chose a ridge fit that uses up over nine tenths of its rows, at the origins {}.\n"
             "A fixed penalty, such as penalty=2, is steadier."]
                .insert(batch.view.calendar().label(equation.window->origin));
      }
      for (int k = 0; batch.wants_details && k < equation.steps; ++k) {
        out.describe(equation.slot(k), "predictors", fits[i].predictors);
        out.describe(equation.slot(k), "penalty", fits[i].penalty);
        out.describe(equation.slot(k), "df", fits[i].degrees_of_freedom);
        out.describe(equation.slot(k), "gcv", fits[i].gcv);
      }
    }
  }

  double penalty_ = kernels::kChooseByGcv;
};

}  // namespace

ModelEntry ridge_entry() {
  return {
      .name = "ridge",
      .summary = "ridge regression on own lags and the predictors' lags",
      .source =
          "Camba-Mendez, Kapetanios, Papailias and Weale (2015), BR; Golub, Heath and Wahba (1979)",
      .keys =
          Reduction::keys({{"penalty",
                            "gcv",
                            "the penalty, as a multiple of the number of terms; gcv picks it by "
                            "generalised cross-validation",
                            Key::Type::positive,
                            {"gcv"}}}),
      .make = make_model<Ridge>};
}

}  // namespace aggcast
