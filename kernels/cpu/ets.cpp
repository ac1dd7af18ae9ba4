// Searches each form of each series, and chooses among the results.
#include "kernels/cpu/ets.hpp"

#include <algorithm>
#include <numeric>

#include "kernels/cpu/ets_search.hpp"
#include "kernels/math/guarded.hpp"

namespace aggcast::kernels::cpu {
namespace {

using enum EtsPart;

// What the forms of one series share: its units, and a first guess at its states.
class Profile {
 public:
  Profile(const EtsSeries& series, int cycle) : series_(series), cycle_(cycle) {
    for (const double value : values()) {
      if (std::isnan(value)) continue;
      ++observations_;
      size_ = std::max(size_, std::abs(value));
      spread_ = std::max(spread_, std::abs(value - series.values[0]));
    }
    int years[kLongestCycle] = {};
    for (int first = 0; first + cycle <= series.rows; first += cycle) {
      const double mean = mean_of(first, cycle);
      for (int j = 0; j < cycle; ++j) {
        const double value = series.values[first + j];
        if (std::isnan(value)) continue;
        ratios_[j] += (value / mean - ratios_[j]) / ++years[j];
      }
    }
    const double total = std::accumulate(ratios_, ratios_ + cycle, 0.0);
    for (double& ratio : ratios_) ratio *= cycle / total;
    level_ = mean_of(0, std::min(series.rows, std::max(cycle, 4)));
  }

  [[nodiscard]] int observations() const { return observations_; }

  [[nodiscard]] EtsSearch search(EtsForm form) const {
    // Only a linear form is the same after a shift, which keeps a large mean from costing digits.
    const bool shifts = is_linear(form);
    EtsSearch search{.series = &series_,
                     .shift = shifts ? series_.values[0] : 0,
                     .scale = 1 / (shifts ? std::max(spread_, 1e-4 * size_) : size_)};
    double* states = search.guess;
    states[kLevel] = (level_ - search.shift) * search.scale;
    states[kSlope] = form.trend == multiplicative ? 1 : 0;
    if (form.season == multiplicative) std::copy_n(ratios_, cycle_ - 1, states + kFirstSeason);
    return search;
  }

 private:
  [[nodiscard]] std::span<const double> values() const {
    return {series_.values, static_cast<std::size_t>(series_.rows)};
  }
  [[nodiscard]] double mean_of(int first, int rows) const {
    double total = 0;
    int seen = 0;
    for (const double value : values().subspan(first, rows)) {
      if (std::isnan(value)) continue;
      total += value;
      ++seen;
    }
    return total / seen;
  }

  const EtsSeries& series_;
  int cycle_, observations_ = 0;
  double size_ = 0, spread_ = 0, level_ = 0;
  double ratios_[kLongestCycle] =
      {};  // of each period to its year's mean, if the data are positive
};

// Returns to the data's units.
EtsParameters parameters_of(EtsForm form, int cycle, const EtsSearch& search) {
  const auto& [smoothing, states] = search.point;
  const auto unscaled = [&](EtsPart part, double state) {
    return part == additive ? state / search.scale : state;
  };
  EtsParameters parameters{.alpha = smoothing[kAlpha],
                           .beta = smoothing[kBeta],
                           .gamma = smoothing[kGamma],
                           .phi = form.damped ? smoothing[kPhi] : 1,
                           .level = states[kLevel] / search.scale + search.shift,
                           .slope = unscaled(form.trend, states[kSlope])};
  for (int j = 0; form.season != none && j < cycle; ++j) {
    parameters.seasons[j] =
        unscaled(form.season,
                 j < cycle - 1 ? states[kFirstSeason + j] : search.point.last_season(form, cycle));
  }
  return parameters;
}

// Lower is better. Exact fits come first, and among them the one with the fewest parameters.
std::pair<bool, double> rank_of(const EtsFit& fit, int cycle, int observations) {
  const int parameters = parameter_count(ets_form(fit.form), cycle);
  if (fit.exact) return {false, parameters};
  return {true, ets_aicc(fit.log_likelihood, parameters, observations)};
}

// Makes a form's maximum the series' fit, if it beats the forms before it.
void consider(int form, int cycle, int observations, const EtsSearch& search, EtsFit& fit) {
  fit.evaluations += search.evaluations;
  if (std::isinf(search.loss)) return;
  fit.converged |= 1U << form;
  const EtsFit rival{.form = form,
                     .converged = fit.converged,
                     .evaluations = fit.evaluations,
                     .exact = search.exact,
                     .log_likelihood = observations * std::log(search.scale) - search.loss,
                     .parameters = parameters_of(ets_form(form), cycle, search)};
  if (fit.form < 0 || rank_of(rival, cycle, observations) < rank_of(fit, cycle, observations)) {
    fit = rival;
  }
}

// `members` are in order of length, the longest first.
void fit_together(const EtsBatch& batch, std::span<const std::int64_t> members, EtsFit* fits) {
  std::vector<Profile> profiles;
  profiles.reserve(members.size());
  for (const std::int64_t member : members) {
    profiles.emplace_back(batch.series[member], batch.cycle);
    fits[member] = {};
  }
  std::vector<EtsPeriod> scratch(batch.series[members[0]].rows);
  std::vector<EtsSearch> searches;
  std::vector<std::size_t> owners;
  for (int form = 0; form < kEtsForms; ++form) {
    searches.clear();
    owners.clear();
    for (std::size_t i = 0; i < members.size(); ++i) {
      if ((batch.series[members[i]].forms >> form & 1U) == 0) continue;
      searches.push_back(profiles[i].search(ets_form(form)));
      owners.push_back(i);
    }
    run_searches(form, batch, searches, scratch);
    for (std::size_t k = 0; k < owners.size(); ++k) {
      consider(form, batch.cycle, profiles[owners[k]].observations(), searches[k],
               fits[members[owners[k]]]);
    }
  }
}

}  // namespace

void ets(const Device& device, const EtsBatch& batch, const EtsResult& result) {
  // Lanes run for as long as their longest series, so like lengths go together.
  std::vector<std::int64_t> order(batch.count);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater(),
                           [&](std::int64_t i) { return batch.series[i].rows; });
  // Lanes idle at the end of a task, so tasks are as large as sharing the work allows.
  constexpr std::int64_t kMostPerTask = 256;
  const int parts = 2 * device.workers.count - 1;
  const std::int64_t size = std::min((batch.count / (parts * kLanes) + 1) * kLanes, kMostPerTask);
  for_each_task(device, (batch.count + size - 1) / size, [&](std::int64_t task) {
    const auto members =
        std::span(order).subspan(task * size, std::min(size, batch.count - task * size));
    fit_together(batch, members, result.fits);
    if (!batch.monitor.finished(std::ssize(members))) throw Cancelled();
  });
}

}  // namespace aggcast::kernels::cpu
