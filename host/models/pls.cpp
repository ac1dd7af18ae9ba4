#include <fmt/format.h>

#include <algorithm>

#include "host/core/numbers.hpp"
#include "host/core/text.hpp"
#include "host/models/factor_choice.hpp"
#include "host/models/reduction.hpp"

namespace aggcast {
namespace {

constexpr int kMostFactors = 1000;

class Pls final : public Reduction {
 public:
  explicit Pls(const KeyValues& keys)
      : Reduction(keys),
        choice_(keys, kMostFactors),
        factors_(choice_.is_fixed() ? choice_.rule().most : 1) {}

 private:
  // Two vectors for each factor, of up to four fits at once.
  [[nodiscard]] double scratch(const DesignSize& design) const override {
    const double factors = std::min({1.0 * choice_.rule().most, design.rows, design.terms});
    return design.gram(2 * (factors + 3) * std::min(design.fits, 4.0));
  }

  void fit(const FitBatch& batch, const RegressionPlan& plan,
           const kernels::RegressionBatch& regressions, EquationArrays& results,
           FitSlots& out) const override {
    std::vector<kernels::PlsFit> fits(regressions.fit_count);
    cpu_for("pls", batch, out).pls({regressions, choice_.rule()}, results.pointers(), fits.data());

    for (std::size_t i = 0; i < fits.size(); ++i) {
      const Equation& equation = plan.equations()[i];
      // With fewer, the factors would use up the rows and fit them exactly.
      const int needed = regressions.designs[regressions.fits[i].design].kept + 2 +
                         std::min(factors_, fits[i].predictors);
      if (equation.rows < needed) {
        results.forecast[i] = kMissing;
        fail(batch.view, equation, needed, out);
        continue;
      }
      if (fits[i].is_cut_short) choice_.note_limit(out);
      if (fits[i].factors < factors_) {
        out.notes["pls takes fewer factors than asked wherever another would add nothing, for {}."]
            .insert(batch.view.info(equation.window->target).name);
      }
      for (int k = 0; batch.wants_details && k < equation.steps; ++k) {
        out.describe(equation.slot(k), "predictors", fits[i].predictors);
        out.describe(equation.slot(k), "factors", fits[i].factors);
        out.describe(equation.slot(k), "variance_share", fits[i].variance_share);
      }
    }
  }

  void fail(const View& view, const Equation& equation, int needed, FitSlots& out) const {
    const Fault fault{
        fmt::format("the window is too short to fit \"{}\" on {}",
                    view.info(equation.window->target).name, plural(factors_, "factor")),
        fmt::format("at horizon {} it leaves {}, and the model needs {}", equation.lead,
                    plural(equation.rows, "usable row"), needed)};
    for (int k = 0; k < equation.steps; ++k) out.fail(equation.slot(k), fault);
  }

  FactorChoice choice_;
  int factors_;  // the fewest that are asked for
};

}  // namespace

ModelEntry pls_entry() {
  return {.name = "pls",
          .summary = "partial least squares on own lags and the predictors' lags",
          .source = "Camba-Mendez, Kapetanios, Papailias and Weale (2015), PLS; Helland (1990)",
          .keys = Reduction::keys(FactorChoice::keys("1", kMostFactors)),
          .make = make_model<Pls>};
}

}  // namespace aggcast
