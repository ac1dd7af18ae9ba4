#include <algorithm>
#include <climits>

#include "host/core/errors.hpp"
#include "host/core/numbers.hpp"
#include "host/models/footprint.hpp"
#include "host/models/lag_order.hpp"
#include "host/models/subset_search.hpp"

namespace aggcast {
namespace {

using Kind = Selected::Detail::Kind;

class BestSubset final : public Selector, public HasFootprint {
 public:
  explicit BestSubset(const KeyValues& keys) : Selector(keys), search_(keys) {
    settings_.drops_duplicates = true;
  }

  [[nodiscard]] std::size_t bytes_per_slot(bool with_details) const override {
    return Selector::bytes_per_slot(with_details) * (4 + search_.chains);
  }

  [[nodiscard]] double cost(const Window& window) const override {
    const int rows = std::max(std::min(window.rows, window.origin - window.first + 1), 2);
    const double terms = 1 + 1.0 * count(window.predictors) * settings_.x_lags;
    const auto chain = search_.plan(rows, 0, static_cast<int>(std::min<double>(terms, INT_MAX)));
    return (is_direct() ? count(window.steps) : 1) * search_.chains * search_.cost_of(chain);
  }

  [[nodiscard]] Footprint footprint(const Load& load) const override {
    using enum kernels::SearchMethod;
    DesignSize design(settings_, load);
    const double fits = design.fits, ranks = load.diagnoses ? search_.runners_up + 1 : 1;
    const double most =
        search_.plan(std::max(static_cast<int>(design.rows), 2), 0, static_cast<int>(design.terms))
            .max_size;
    const bool has_coefficients =
        load.selects || settings_.needs_coefficients() || load.wants_residuals;
    const double coefficients = has_coefficients ? kNumber * design.terms : 0;
    const double averages = search_.search.method == mc3 ? coefficients : 0;
    const double strings = search_.search.method == genetic ? search_.search.population : 0;
    constexpr double kChain =
        sizeof(kernels::SearchChain) + sizeof(kernels::Regression) + sizeof(kernels::SearchCounts);
    const Need chains(
        fits * search_.chains * (kChain + ranks * (kNumber + kIndex * most) + 2 * averages),
        so_many(fits * search_.chains, "chain") + " of subset",
        "Lower chains, runners_up or max_size.");
    design.fits *= search_.chains;  // each runs on a thread, as a fit would
    const double columns =
        design.has_small_gram() && design.terms <= 2048 ? design.terms : 2 * most;
    const Need searching =
        design.need({.each_thread = design.gram(2 * most + columns * (design.kept > 0 ? 2 : 1)) +
                                    strings * (2 * kIndex * most + 36),
                     .each_fit = (coefficients + averages) / search_.chains,
                     .has_gpu_kernel = search_.search.method != exact,
                     .has_cache = true});
    return {searching + chains, design.kept + std::min(most, 8.0), 12,
            coefficients + averages + kNumber * ranks * search_.most_members()};
  }

  void forecast(const FitBatch& batch, FitSlots& out) const override {
    RegressionPlan plan(batch.view, settings_);
    plan.add_all(equations_of(batch, settings_), out);
    const Regressions& regressions = plan.regressions();
    Task task(batch.task, share_after_lag_choice(settings_));
    const SubsetResults results =
        search_subsets(batch.data, {regressions, {}, plan.streams()}, search_,
                       settings_.needs_coefficients() || batch.wants_residuals, task);
    for (const std::string& warning : results.warnings) out.notes[warning];

    for (std::size_t fit = 0; fit < results.fits.size(); ++fit) {
      const Equation& equation = plan.equations()[fit];
      for (int k = 0; k < equation.steps; ++k) {
        if (results.fits[fit].ranked.empty()) {
          out.fail(equation.slot(k), {"genetic search found no feasible string"});
        } else {
          report(batch, regressions, fit, results.fits[fit], equation.slot(k), out);
        }
      }
    }
    plan.write(results.equations, batch, out);
  }

  [[nodiscard]] Selected select(const Resident& data, const SelectionRequest& request,
                                Task& task) const override {
    if (!request.blocks.empty()) refuse("select: subset does not select blocks of columns.");
    SubsetResults results = search_subsets(data, request, search_, true, task);
    const int terms = static_cast<int>(results.equations.stride);
    Selected selected{std::move(results.equations), {}, std::move(results.warnings)};
    for (const SubsetFit& fit : results.fits) {
      std::size_t index = 0;
      for (const auto& [name, value] : numbers_of(fit)) {
        if (index == selected.details.size()) selected.details.push_back({name, 1});
        selected.details[index++].values.push_back(value);
      }
    }
    if (search_.search.method == kernels::SearchMethod::mc3) {
      selected.details.push_back(
          {"probability", terms, std::move(results.probabilities), Kind::by_term});
    }
    add_ranking(results.fits, request.diagnostics ? search_.runners_up + 1 : 1, selected);
    return selected;
  }

 private:
  [[nodiscard]] std::string criterion_name(int rows, int candidates) const override {
    return search_.criterion(rows, candidates);
  }

  [[nodiscard]] std::vector<std::pair<std::string, double>> numbers_of(const SubsetFit& fit) const {
    return {
        {"criterion", fit.ranked.empty() ? kMissing : fit.ranked[0].criterion},
        {"evaluations", fit.counts.evaluations},
        {"accepted", fit.counts.accepted},
        {"chains", search_.chains},
        {"agreed", fit.agreed},
        {"cut_short", fit.counts.cut_short},
        {"proven", search_.search.method == kernels::SearchMethod::exact && !fit.counts.cut_short}};
  }

  void add_ranking(std::span<const SubsetFit> fits, int ranks, Selected& out) const {
    Selected::Detail criteria{"ranked_criteria", ranks, std::vector(fits.size() * ranks, kMissing)};
    const int most = search_.most_members();
    Selected::Detail members{"ranked_members", ranks * most,
                             std::vector(fits.size() * ranks * most, kMissing), Kind::positions};
    for (std::size_t fit = 0; fit < fits.size(); ++fit) {
      for (std::size_t rank = 0; rank < fits[fit].ranked.size(); ++rank) {
        const Subset& subset = fits[fit].ranked[rank];
        criteria.values[fit * ranks + rank] = subset.criterion;
        std::ranges::copy(subset.members, members.values.begin() + (fit * ranks + rank) * most);
      }
    }
    out.details.push_back(std::move(criteria));
    out.details.push_back(std::move(members));
  }

  void report(const FitBatch& batch, const Regressions& regressions, std::size_t index,
              const SubsetFit& fit, int slot, FitSlots& out) const {
    const auto terms = regressions.terms_of(index);
    std::vector<Chosen>& chosen = out.chosen.emplace_back();
    for (const auto term : terms.first(regressions.designs[regressions.fits[index].design].kept)) {
      add_chosen(batch.view, term, chosen);
    }
    for (const int member : fit.ranked[0].members) add_chosen(batch.view, terms[member], chosen);
    out.selections.push_back({slot, chosen});
    if (!batch.wants_details) return;
    out.describe(slot, "candidates", count(terms));
    out.describe(slot, "selected", count(chosen));
    for (const auto& [name, value] : numbers_of(fit)) out.describe(slot, name, value);
  }

  SubsetSettings search_;
};

}  // namespace

ModelEntry subset_entry() {
  std::vector<Key> keys = Selector::keys();
  for (Key& key : SubsetSettings::keys()) keys.push_back(std::move(key));
  return {
      .name = "subset",
      .summary = "least squares on the subset of own lags and predictors with the best criterion",
      .source = "Camba-Mendez, Kapetanios, Papailias and Weale (2015); Chen and Chen (2008)",
      .keys = std::move(keys),
      .make = make_model<BestSubset>,
      .draws = true};
}

}  // namespace aggcast
