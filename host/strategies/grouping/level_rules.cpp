#include "host/strategies/grouping/level_rules.hpp"

#include <algorithm>
#include <array>

#include "host/strategies/multilevel.hpp"

namespace aggcast {
namespace {

// The first that only round-off keeps from being the least, so that a tie goes to the finer level.
int first_least(std::span<const double> values) {
  constexpr double kRoundOff = 1e-10;
  const double least = std::ranges::min(values);
  const auto is_least = [&](double value) { return value <= least + kRoundOff * std::abs(least); };
  return static_cast<int>(std::ranges::find_if(values, is_least) - values.begin());
}

// By level. A merge can be lower than the one before, so they are running maxima.
std::vector<double> heights_of(const Tree& tree) {
  const bool is_odds = tree.by == kernels::Dissimilarity::bayes && !tree.merges.empty();
  std::vector<double> heights = {is_odds ? tree.merges[0].height - 1 : 0};
  for (const kernels::Merge& merge : tree.merges) {
    heights.push_back(std::max(heights.back(), merge.height));
  }
  return heights;
}

// One step's means, as the sum of each part's moves from its own forecast.
class ComponentMeans {
 public:
  ComponentMeans(const Basket& basket, const LevelFits& fits, int step)
      : basket_(basket), moves_(fits.parts.size()), counts_(fits.parts.size()) {
    for (const Paths& part : fits.parts) own_.push_back(part.value(basket.origin, step));
  }

  // False if the gap is shared out additively.
  bool add(const std::vector<int>& parts, double contribution, int times) {
    weights_.clear();
    forecasts_.clear();
    for (const int part : parts) {
      weights_.push_back(basket_.form.multipliers[part]);
      forecasts_.push_back(own_[part]);
    }
    consistent_.resize(parts.size());
    bool is_scaled = true;
    if (basket_.form.in_logs) {
      make_consistent_in_logs(weights_, forecasts_, contribution, consistent_);
    } else {
      is_scaled = make_consistent(weights_, forecasts_, contribution, consistent_);
    }
    for (int i = 0; i < count(parts); ++i) {
      moves_[parts[i]] += times * (consistent_[i] - forecasts_[i]);
      counts_[parts[i]] += times;
    }
    return is_scaled;
  }

  [[nodiscard]] double mean(int part) const {
    return own_[part] + moves_[part] / std::max(counts_[part], 1);
  }

 private:
  const Basket& basket_;
  std::vector<double> own_, moves_;
  std::vector<int> counts_;
  std::vector<double> weights_, forecasts_, consistent_;  // of one group
};

// A component's own fault comes first, as its groups' forecasts cannot be shared out without it.
const Fault* fault_behind(const Basket& basket, const LevelFits& fits, const TreeFits& levels,
                          const FitCount& count_of, int step) {
  for (const int part : basket.members) {
    if (const Fault* fault = fits.parts[part].fault(basket.origin, step)) return fault;
  }
  for (const auto& [fit, fault] : levels.faults) {
    if (count_of(levels.fits[fit]) > 0) return &fault;
  }
  return nullptr;
}

}  // namespace

std::optional<int> level_of_least_error(const LevelErrors& errors, int periods) {
  std::vector<double> squares(errors.values.size() / errors.periods);
  bool has_period = false;
  for (int back = 0; back < periods; ++back) {
    const auto error = [&](int level) { return errors.values[level * errors.periods + back]; };
    bool is_shared = true;
    for (int level = 0; level < count(squares); ++level) is_shared &= std::isfinite(error(level));
    if (!is_shared) continue;
    has_period = true;
    for (int level = 0; level < count(squares); ++level) {
      squares[level] += error(level) * error(level);
    }
  }
  return has_period ? std::optional(first_least(squares)) : std::nullopt;
}

int probable_level(const Tree& tree) {
  const auto is_improbable = [](const kernels::Merge& merge) { return merge.height >= 0; };
  return static_cast<int>(std::ranges::find_if(tree.merges, is_improbable) - tree.merges.begin());
}

std::optional<SmoothingSpline> error_curve(const Basket& basket, const Tree& tree,
                                           const LevelFits& fits, const TreeFits& levels) {
  std::vector<double> errors(tree.levels(), basket.form.constant);
  for (int index = 0; index < count(levels.fits); ++index) {
    const TreeFits::Fit fit = levels.fits[index];
    for (int level = fit.first_level; level <= fit.last_level; ++level) {
      errors[level] += levels.contributions[index * fits.steps];
    }
  }
  const auto published = basket.target.panel.levels(basket.target.series);
  if (!basket.is_published) return std::nullopt;
  for (double& error : errors) {
    error = published[basket.origin + 1] - (basket.form.in_logs ? std::exp(error) : error);
    error *= error;
    if (!std::isfinite(error)) return std::nullopt;
  }
  return SmoothingSpline(heights_of(tree), errors);
}

int threshold_level(const Tree& tree, std::span<const SmoothingSpline* const> curves) {
  constexpr int kPlaces = 101;
  const double lowest = std::ranges::min(curves, {}, &SmoothingSpline::first)->first();
  const double highest = std::ranges::max(curves, {}, &SmoothingSpline::last)->last();
  std::array<double, kPlaces> places{}, sums{};
  for (int k = 0; k < kPlaces; ++k) places[k] = lowest + (highest - lowest) * k / (kPlaces - 1);
  for (const SmoothingSpline* curve : curves) curve->add_values(places, sums);
  const double best = places[first_least(sums)];
  std::vector<double> gaps = heights_of(tree);
  for (double& gap : gaps) gap = std::abs(gap - best);
  return first_least(gaps);
}

bool write_components(const Basket& basket, const Tree& tree, const LevelFits& fits,
                      const TreeFits& levels, const FitCount& count_of, std::span<Paths> parts) {
  std::vector<std::pair<int, int>> counted;
  for (int fit = 0; fit < count(levels.fits); ++fit) {
    if (const int times = count_of(levels.fits[fit])) counted.emplace_back(fit, times);
  }
  bool is_scaled = true;
  for (const int step : parts[0].schedule().steps) {
    ComponentMeans means(basket, fits, step);
    for (const auto& [fit, times] : counted) {
      is_scaled &= means.add(tree.groups[levels.fits[fit].group].parts,
                             levels.contributions[fit * fits.steps + step - 1], times);
    }
    for (int part = 0; part < count(parts); ++part) {
      if (const double mean = means.mean(part); std::isfinite(mean)) {
        parts[part].set(basket.origin, step, mean);
      } else if (const Fault* fault = fault_behind(basket, fits, levels, count_of, step)) {
        parts[part].fail(basket.origin, step, *fault);
      }
    }
  }
  return is_scaled;
}

}  // namespace aggcast
