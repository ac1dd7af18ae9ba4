#include "kernels/api/lasso.hpp"

#include <algorithm>
#include <climits>
#include <cmath>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/models/sparse_selector.hpp"

namespace aggcast {
namespace {

using kernels::LassoFit;
using Type = Key::Type;

constexpr int kMostPenalties = 10000, kMostDecays = 1000;
constexpr double kMostPower = 10, kMostDecay = 100;
constexpr double kLeastRidgePenalty = 1e-8, kMostRidgePenalty = 1e8;

constexpr const char* kTooManyTerms =
    "even the lasso's largest penalty selects more than max_size terms";
constexpr const char* kEndlessPath = "the lasso's path did not end, because terms are tied";

std::vector<double> log_spaced(double first, double last, int size) {
  std::vector<double> values(size, first);
  for (int i = 1; i < size; ++i) values[i] *= std::pow(last / first, i / (size - 1.0));
  return values;
}

kernels::Grid grid_of(const std::vector<double>& values) { return {values.data(), count(values)}; }

void refuse_beside(const KeyValues& keys, const char* choice,
                   std::initializer_list<const char*> others) {
  for (const char* other : others) {
    if (keys.text(other) == "auto") continue;
    refuse("{}: {} has no meaning with {}={}.\nLeave out one of them.", keys.place(), other, choice,
           keys.text(choice));
  }
}

double number_within(const KeyValues& keys, const char* key, double least, double most) {
  const double value = keys.number(key);
  if (value >= least && value <= most) return value;
  refuse("{}: {} cannot be {}.\nIt takes a number {} {:g}.", keys.place(), key, value,
         least > 0 ? fmt::format("from {:g} to", least) : "up to", most);
}

class Lasso final : public SparseSelector {
 public:
  explicit Lasso(const KeyValues& keys)
      : SparseSelector(keys, keys.has("decay")   ? "wladalasso"
                             : keys.has("power") ? "adalasso"
                                                 : "lasso"),
        weighs_lags_(keys.has("decay")) {
    read_penalties(keys);
    if (!keys.has("power")) return;
    power_ = number_within(keys, "power", 0, kMostPower);
    ridge_penalties_ = log_spaced(1e2, 1e-4, 25);
    if (keys.text("ridge_penalty") != "bic") {
      ridge_penalties_ = {
          number_within(keys, "ridge_penalty", kLeastRidgePenalty, kMostRidgePenalty)};
    }
    if (weighs_lags_) read_decays(keys);
  }

  [[nodiscard]] double cost(const Window& window) const override {
    const auto [equations, rows, terms] = size_of(window);
    const double size = std::min(terms, rows / 2), order = std::min(terms, rows);
    const double path = 1 + size * (size + 30) * (terms + size) / 12000;
    const double ridge = power_ > 0 ? order * order * (order + terms) / 30000 : 0;
    return equations * (4 + path * (0.75 + 0.25 * count(decays_)) + ridge);
  }

  [[nodiscard]] Footprint footprint(const Load& load) const override {
    const DesignSize design = design_of(load);
    const double members = std::min(design.rows / 2, design.terms);
    // The basis of the members, and their Gram columns unless the whole matrix is there.
    const double path =
        design.gram(members + (design.terms < design.rows ? design.terms : members));
    const double ridge = power_ == 0                  ? 0
                         : design.terms < design.rows ? design.gram(design.terms / 2)
                                                      : design.ridge_scratch();
    const double selected = kNumber * design.terms * (1 + (load.diagnoses ? count(penalties_) : 0));
    return {design.need({.each_thread = path + ridge, .each_fit = selected}),
            design.kept + std::min(members, 8.0), 9, selected};
  }

  [[nodiscard]] Selected select(const Resident& data, const SelectionRequest& request,
                                Task& task) const override {
    const Regressions& regressions = request.regressions;
    const std::vector<std::int32_t> lags = lags_of(request);
    std::vector<LassoFit> fits(regressions.fits.size());
    Selected selected{EquationArrays(fits.size(), std::max(regressions.widest(), 1))};
    kernels::LassoResult result{selected.equations.pointers(), fits.data()};
    if (request.diagnostics) add_paths(fits.size(), selected, result);
    data.compute().cpu().run(
        &kernels::Backend::lasso,
        kernels::LassoBatch{regressions.batch(data.host_matrix(), task.monitor(std::ssize(fits))),
                            grid_of(penalties_), relative_, max_size_, power_,
                            grid_of(ridge_penalties_), grid_of(decays_), lags.data()},
        result);

    auto& details = selected.details;
    details.push_back(detail_of("criterion", fits, &LassoFit::criterion));
    details.push_back(detail_of("penalty", fits, &LassoFit::penalty));
    details.push_back(detail_of("df", fits, &LassoFit::size));
    details.push_back(detail_of("converged", fits, &LassoFit::converged));
    if (power_ > 0) details.push_back(detail_of("ridge_penalty", fits, &LassoFit::ridge_penalty));
    if (weighs_lags_) details.push_back(detail_of("decay", fits, &LassoFit::decay));
    // Only `select` asks for the best so far. Other callers give each failed fit its fault.
    for (const LassoFit& fit : fits) {
      if (!request.keeps_best || !is_missing(fit.penalty)) continue;
      selected.warnings.insert(fmt::format("a fit is left empty where {}.",
                                           fit.converged ? kTooManyTerms : kEndlessPath));
    }
    if (weighs_lags_ && settings_.lags && std::ranges::count(lags, 0) == std::ssize(lags)) {
      selected.warnings.insert("no term is a longer lag than another, so wladalasso is adalasso.");
    }
    return selected;
  }

 private:
  void read_penalties(const KeyValues& keys) {
    max_size_ = keys.integer("max_size").value_or(kernels::kHalfTheRows);
    if (keys.text("penalty") != "bic") {
      refuse_beside(keys, "penalty", {"grid", "penalties", "min_ratio", "max_size"});
      penalties_ = {number_within(keys, "penalty", 0, kLargestValue)};
      max_size_ = INT_MAX;
    } else if (keys.text("grid") == "paper") {
      refuse_beside(keys, "grid", {"penalties", "min_ratio"});
      for (int halves = 20; halves >= 0; --halves) penalties_.push_back(halves / 2.0);
    } else {
      relative_ = true;
      penalties_ = log_spaced(1, keys.text("min_ratio") == "auto" ? 1e-3 : keys.number("min_ratio"),
                              keys.integer("penalties").value_or(100));
    }
  }

  void read_decays(const KeyValues& keys) {
    if (keys.text("decay") != "bic") {
      refuse_beside(keys, "decay", {"decays", "max_decay"});
      decays_ = {number_within(keys, "decay", 0, kMostDecay)};
      return;
    }
    const int size = keys.integer("decays").value_or(21);
    const double most =
        keys.text("max_decay") == "auto" ? 10 : number_within(keys, "max_decay", 0, kMostDecay);
    for (int i = 1; i < size; ++i) decays_.push_back(most * i / (size - 1));
  }

  // A caller's arrays have no lags, so there a block's columns stand for one series' lags.
  [[nodiscard]] std::vector<std::int32_t> lags_of(const SelectionRequest& request) const {
    const auto blocks = request.blocks;
    if (!blocks.empty() && !weighs_lags_) {
      refuse("select: {} does not select blocks of columns.", name());
    }
    const std::vector<kernels::Term>& terms = request.regressions.terms;
    std::vector<std::int32_t> lags(terms.size());
    for (const kernels::Design& design : request.regressions.designs) {
      for (auto i = design.first_term; i < design.first_term + design.size; ++i) {
        const bool follows = !blocks.empty() && i > design.first_term && blocks[i] == blocks[i - 1];
        lags[i] = follows ? lags[i - 1] + terms[i].column - terms[i - 1].column
                          : std::max(terms[i].lag, -1);
      }
    }
    return lags;
  }

  void add_paths(std::size_t fits, Selected& selected, kernels::LassoResult& result) const {
    using Kind = Selected::Detail::Kind;
    const auto add = [&](const char* name, std::size_t each, Kind kind) {
      const std::size_t size = each * penalties_.size();
      if (size > INT_MAX) refuse("select: the path's coefficients are too many to count.");
      selected.details.push_back(
          {name, static_cast<int>(size), std::vector(fits * size, kMissing), kind});
      return selected.details.back().values.data();
    };
    result.path_penalties = add("path_penalties", 1, Kind::plain);
    result.path_sizes = add("path_df", 1, Kind::plain);
    result.path_criteria = add("path_criteria", 1, Kind::plain);
    result.path_coefficients = add("path_coefficients", selected.equations.stride, Kind::by_term);
  }

  void report(const FitBatch& /*batch*/, const RegressionPlan& plan, const Selected& selected,
              std::size_t fit, FitSlots& out) const override {
    if (!is_missing(selected.equations.intercept[fit])) return;
    const bool converged = selected.detail("converged", fit)[0] != 0;
    const Equation& equation = plan.equations()[fit];
    for (int k = 0; k < equation.steps; ++k) {
      out.fail(equation.slot(k), {converged ? kTooManyTerms : kEndlessPath});
    }
  }

  bool weighs_lags_, relative_ = false;
  int max_size_ = 0;
  double power_ = 0;
  std::vector<double> penalties_, ridge_penalties_, decays_ = {0};
};

Key number_or(const char* word, const char* name, Type type, const char* help) {
  return {name, word, help, type, {word}};
}

}  // namespace

ModelEntry lasso_entry() {
  std::vector<Key> keys = Selector::keys();
  keys.insert(keys.end(),
              {number_or("bic", "penalty", Type::positive,
                         "the penalty on standardised data; bic picks it from the grid"),
               Key::choice("grid", {"auto", "paper"},
                           "the penalties that BIC tries: auto falls in equal ratios from the "
                           "least that selects nothing, and paper is 10, 9.5, ..., 0"),
               Key::integer("penalties", "auto", 2, kMostPenalties, "the grid's size; auto is 100",
                            {"auto"}),
               number_or("auto", "min_ratio", Type::fraction,
                         "the grid's last penalty over its first; auto is 0.001"),
               Key::integer("max_size", "auto", 0, kMostRows,
                            "most terms that BIC may pick; auto is half the rows", {"auto"})});
  return {.name = "lasso",
          .summary = "the lasso on own lags and the predictors' lags",
          .source = "Prince, Marçal and Valls Pereira (2022); Tibshirani (1996)",
          .keys = std::move(keys),
          .make = make_model<Lasso>};
}

ModelEntry adalasso_entry() {
  std::vector<Key> keys = lasso_entry().keys;
  keys.push_back({"power", "1", "the power to which each term's weight is raised", Type::positive});
  keys.push_back(
      number_or("bic", "ridge_penalty", Type::positive,
                "the penalty of the ridge behind the weights, as a multiple of the rows"));
  return {.name = "adalasso",
          .summary = "the adaptive lasso, which spares the terms with a large ridge slope",
          .source = "Prince, Marçal and Valls Pereira (2022); Zou (2006)",
          .keys = std::move(keys),
          .make = make_model<Lasso>};
}

ModelEntry wladalasso_entry() {
  std::vector<Key> keys = adalasso_entry().keys;
  keys.insert(keys.end(),
              {{"decay",
                "bic",
                "a term's weight grows by exp(decay) with each lag",
                Type::positive,
                {"0", "bic"}},
               Key::integer("decays", "auto", 2, kMostDecays,
                            "how many decays BIC tries, evenly from 0; auto is 21", {"auto"}),
               number_or("auto", "max_decay", Type::positive,
                         "the largest decay that BIC tries; auto is 10")});
  return {.name = "wladalasso",
          .summary = "the adaptive lasso with a penalty that grows with the lag",
          .source = "Prince, Marçal and Valls Pereira (2022); Konzen and Ziegelmann (2016)",
          .keys = std::move(keys),
          .make = make_model<Lasso>};
}

}  // namespace aggcast
