#include "host/models/regression.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "host/core/numbers.hpp"
#include "host/core/stream_key.hpp"
#include "host/core/text.hpp"
#include "host/data/duplicates.hpp"
#include "host/data/spanned.hpp"
#include "host/models/excluded_gaps.hpp"
#include "host/models/explosive.hpp"
#include "host/models/gap_note.hpp"

namespace aggcast {
namespace {

// A moving window shares the sums that start at the next multiple of this. A shorter stride starts
// afresh more often; a longer one leaves each fit more rows of its own.
constexpr int kAnchorStride = 16;
constexpr Column kAnyTarget = -1;

// Under x_ahead, where the kernel cannot forecast without reading past the origin.
void write_known_part(const View& view, const Equation& equation,
                      std::span<const kernels::Term> terms, const EquationArrays& results,
                      std::size_t fit, FitSlots& out) {
  if (out.faults.contains(equation.slot(0))) return;
  const Window& window = *equation.window;
  FittedEquation& rest = out.equations[window.first_slot];
  double known = results.intercept[fit];
  for (int j = 0; j < count(terms); ++j) {
    const auto [column, lag] = terms[j];
    const double coefficient = results.coefficients_of(fit)[j];
    const Variable variable = view.info(column).variable;
    // A column that a model made is known by its place alone, so none of those is left out.
    if (coefficient == 0 && variable.series != kNoSeries) continue;
    if (lag < 0) {
      rest.terms.push_back({variable, lag, coefficient});
    } else {
      known += coefficient * view.values(column)[window.origin - lag];
    }
  }
  out.set(equation.slot(0), known);
}

// Of some columns, those that vary in the rows [first, last] that are not excluded.
struct VaryingColumns {
  VaryingColumns(const View& view, std::span<const Column> among, Excluded excluded, Row first,
                 Row last) {
    const bool has_all_rows = rows_kept(excluded, first, last) > last - first;
    for (const Column column : among) {
      const auto all = view.values(column);
      if (!varies_outside(all, excluded, first, last)) continue;
      columns.push_back(column);
      values.push_back(has_all_rows
                           ? &all[first]
                           : copies.emplace_back(kept_values(all, excluded, first, last)).data());
    }
  }

  std::vector<Column> columns;
  std::vector<const double*> values;  // of those rows, which `copies` holds if some are excluded
  std::vector<std::vector<double>> copies;
};

}  // namespace

void RegressionPlan::find_predictors(const Window& window) {
  if (std::exchange(current_, &window) == &window || !settings_.uses_predictors()) return;
  const Row start = start_of(view_, window);
  std::vector<Column> usable;
  usable.reserve(window.predictors.size());
  predictors_.first_row = start;
  const bool has_two_rows = rows_kept(window.excluded, start, window.origin) > 1;
  for (const Column column : window.predictors) {
    const std::optional<Row> since =
        has_gap(view_, window, column)
            ? usable_despite_gaps(view_, window, column, settings_.x_lags)
            : view_.complete_since(column, window.origin);
    if (!since) {
      with_gaps_.insert(column);
    } else if (has_two_rows &&
               !varies_outside(view_.values(column), window.excluded, start, window.origin)) {
      constant_.insert(column);
    } else {
      usable.push_back(column);
      predictors_.first_row = std::max(predictors_.first_row, *since);
    }
  }
  const auto is_kept = [&](Column column) {
    return std::ranges::binary_search(window.kept, column);
  };
  if (!window.kept.empty()) std::stable_partition(usable.begin(), usable.end(), is_kept);
  if (settings_.drops_duplicates) drop_duplicates(window.origin, usable);
  if (window.kept.size() > 1) drop_spanned(window.origin, usable);
  const auto kept =
      static_cast<int>(std::ranges::partition_point(usable, is_kept) - usable.begin());
  if (usable != predictors_.columns || kept != predictors_.kept) {
    predictors_.columns = std::move(usable);
    predictors_.kept = kept;
    ++predictors_.version;
  }
}

void RegressionPlan::drop_duplicates(Row last, std::vector<Column>& columns) {
  const Row first = predictors_.first_row;
  const Excluded excluded = current_->excluded;
  const int rows = rows_kept(excluded, first, last);
  if (rows < 3) return;  // any two series of two values are alike
  const VaryingColumns found(view_, columns, excluded, first, last);
  const std::vector<Column>& varying = found.columns;
  const std::vector<int> originals = find_duplicates(found.values, rows);
  std::set<Column> dropped;
  for (int i = 0; i < count(varying); ++i) {
    if (originals[i] == kOriginal) continue;
    dropped.insert(varying[i]);
    repeated_.emplace(varying[i], varying[originals[i]]);
  }
  std::erase_if(columns, [&](Column column) { return dropped.contains(column); });
}

// A kernel would pass over such a kept predictor in silence, and count it as a coefficient.
void RegressionPlan::drop_spanned(Row last, std::vector<Column>& columns) {
  const auto is_kept = [&](Column column) {
    return std::ranges::binary_search(current_->kept, column);
  };
  const std::span kept(columns.begin(), std::ranges::partition_point(columns, is_kept));
  const int rows = rows_kept(current_->excluded, predictors_.first_row, last);
  if (rows <= count(kept) + 1) return;  // the window is too short, which is said later
  const VaryingColumns found(view_, kept, current_->excluded, predictors_.first_row, last);
  for (const int position : find_spanned(found.values, rows)) {
    spanned_.insert(found.columns[position]);
    std::erase(columns, found.columns[position]);
  }
}

// Candidates stand in the view's order, own lags among them, so that targets with the same lags of
// the same series share one design and with it one Gram matrix.
int RegressionPlan::design_of(Column target, int lags, int ahead) {
  const auto [known, is_new] =
      designs_by_request_.try_emplace({predictors_.version, target, lags, ahead});
  if (!is_new) return known->second;

  std::vector<std::pair<int, int>> terms;
  const auto add_lags = [&](Column column, int number) {
    for (int lag = 0; lag < number; ++lag) terms.emplace_back(column, lag);
  };
  const auto add_predictor = [&](Column column) {
    if (ahead > 0) terms.emplace_back(column, -ahead);
    const int first = first_lag(target, column);
    for (int lag = first; lag < first + settings_.x_lags; ++lag) terms.emplace_back(column, lag);
  };
  const int seasons = settings_.seasonal ? view_.calendar().periods_per_year() : 1;
  const auto add_dummies = [&] {
    for (int season = 1; season < seasons; ++season) add_lags(view_.dummy(season), 1);
  };
  if (!settings_.selects_seasons) add_dummies();
  const bool own_first = settings_.keep_lags || !settings_.selects;
  const auto always = std::span(predictors_.columns).first(predictors_.kept);
  const auto columns = std::span(predictors_.columns).subspan(predictors_.kept);
  std::ranges::for_each(always, add_predictor);
  const int kept = count(terms) + (settings_.keep_lags ? lags : 0);
  const auto own_place = own_first ? columns.begin() : std::ranges::lower_bound(columns, target);
  std::for_each(columns.begin(), own_place, add_predictor);
  add_lags(target, lags);
  std::for_each(own_place, columns.end(), add_predictor);
  if (settings_.selects_seasons) add_dummies();

  std::vector<kernels::Term> design;
  design.reserve(terms.size());
  for (const auto& [column, lag] : terms) design.push_back({column, lag});
  terms.emplace_back(kept, 0);
  const auto [same, is_first] = designs_by_terms_.try_emplace(std::move(terms));
  if (is_first) same->second = regressions_.add_design(design, kept);
  return known->second = same->second;
}

int RegressionPlan::first_lag(Column target, Column predictor) const {
  if (!settings_.undoes_leads) return 0;
  return std::max(view_.info(predictor).shift - view_.info(target).shift, 0);
}

// How many rows the predictors' terms span.
int RegressionPlan::predictors_depth(Column target) const {
  int first = 0;
  if (settings_.undoes_leads) {
    for (const Column column : predictors_.columns)
      first = std::max(first, first_lag(target, column));
  }
  return first + settings_.x_lags;
}

// Targets without gaps pass `kAnyTarget`, so that they share a mask and with it their Gram matrix.
const RegressionPlan::Mask& RegressionPlan::mask_of(Column target, int lead, int lags, int depth) {
  const auto [known, is_new] = masks_.try_emplace({target, lead, lags, depth});
  Mask& mask = known->second;
  if (!is_new) return mask;
  mask.index = count(masks_) - 1;
  mask.allowed_before = {0};
  const auto lacks = [&](Row row) {
    return target != kAnyTarget && is_missing(view_.values(target)[row]);
  };
  const Excluded excluded = current_->excluded;
  int complete = 0;
  for (Row row = 0; row < view_.rows(); ++row) {
    complete = lacks(row) ? 0 : complete + 1;
    const bool allowed = complete >= lags && row + lead < view_.rows() && !lacks(row + lead) &&
                         !touches(excluded, row + lead, row + lead) &&
                         !touches(excluded, row - depth + 1, row);
    regressions_.masks.push_back(allowed ? 1 : 0);
    mask.allowed_before.push_back(mask.allowed_before.back() + (allowed ? 1 : 0));
  }
  return mask;
}

std::optional<Fault> RegressionPlan::add(Equation equation, int rows_per_coefficient) {
  const Window& window = *equation.window;
  const View::ColumnInfo& target = view_.info(window.target);
  const int lags = equation.lags, lead = equation.lead;
  find_predictors(window);
  if (settings_.uses_predictors() && predictors_.columns.empty() &&
      (settings_.lags == 0 || window.predictors.empty())) {
    return Fault{fmt::format("every predictor of \"{}\" is constant or has a gap in the window",
                             target.name)};
  }

  const Row start = start_of(view_, window);
  const Row target_start = std::max(start, target.first_observed + target.lost_rows);
  Row first = std::max(start, target_start + (lags > 0 ? lags - 1 : -lead));
  const int x_depth = predictors_depth(window.target);
  if (settings_.x_lags > 0) first = std::max(first, predictors_.first_row + x_depth - 1);
  if (settings_.x_ahead) first = std::max(first, predictors_.first_row - lead);
  const Row first_of_last_rows = window.origin - lead - std::min(window.rows, view_.rows()) + 1;
  const bool moving = window.first > 0 || first_of_last_rows > first;
  first = std::max(first, first_of_last_rows);
  kernels::Regression fit{.design = design_of(window.target, lags, settings_.x_ahead ? lead : 0),
                          .target = window.target,
                          .lead = lead,
                          .first = first,
                          .last = window.origin - lead,
                          .forecast_row = settings_.forecasts && !settings_.x_ahead
                                              ? window.origin
                                              : kernels::kNoForecast};

  const Row since = view_.complete_since(window.target, window.origin);
  const Mask* mask = nullptr;
  equation.rows = std::max(fit.last - fit.first + 1, 0);
  const bool excludes = touches(window.excluded, start, window.origin);
  if (equation.rows > 0 && (since > target_start || excludes)) {
    mask = &mask_of(since > target_start ? window.target : kAnyTarget, lead, lags,
                    std::max(lags, x_depth));
    equation.rows = mask->allowed_before[fit.last + 1] - mask->allowed_before[fit.first];
  }
  const kernels::Design& design = regressions_.designs[fit.design];
  const int coefficients = settings_.selects ? design.kept + 2 : design.size + 1;
  if (const int needed = std::max(coefficients + 1, rows_per_coefficient * coefficients);
      equation.rows < needed) {
    return Fault{fmt::format("the window is too short to fit \"{}\"", target.name),
                 fmt::format("at horizon {} it leaves {}{}, and the model needs {}", lead,
                             plural(equation.rows, "usable row"),
                             excludes ? " under --exclude" : "", needed)};
  }
  if (settings_.forecasts && window.origin - since + 1 < lags) {
    return missing_value(view_, window, since - 1);
  }

  const auto next_allowed = [&](Row row) {
    while (mask != nullptr && row <= fit.last &&
           mask->allowed_before[row + 1] == mask->allowed_before[row]) {
      ++row;
    }
    return row;
  };
  fit.anchor = fit.first = next_allowed(fit.first);
  if (moving) {
    const Row shared =
        next_allowed((fit.first + kAnchorStride - 1) / kAnchorStride * kAnchorStride);
    if (shared <= fit.last) fit.anchor = shared;
  }
  if (equation.rows <= fit.last - fit.first) fit.mask = mask->index;
  regressions_.fits.push_back(fit);
  equations_.push_back(equation);
  return std::nullopt;
}

void RegressionPlan::add_all(std::span<const Equation> equations, FitSlots& out) {
  for (const Equation& equation : equations) {
    if (const auto fault = add(equation)) {
      for (int k = 0; k < equation.steps; ++k) out.fail(equation.slot(k), *fault);
    }
  }
  for (const auto& [column, original] : repeated_) {
    out.notes["these predictors are set aside wherever they repeat another, up to their units: {}."]
        .insert(fmt::format("{} (as {})", view_.info(column).name, view_.info(original).name));
  }
  for (const Column column : spanned_) {
    out.notes
        ["these kept predictors are set aside wherever they are a combination of the others: {}."]
            .insert(view_.info(column).name);
  }
  for (const Column column : with_gaps_) out.notes[kGapNote].insert(view_.info(column).name);
  for (const Column column : constant_) out.notes[kConstantNote].insert(view_.info(column).name);
}

std::vector<std::uint64_t> RegressionPlan::streams() const {
  std::vector<std::uint64_t> keys;
  keys.reserve(equations_.size());
  for (const Equation& equation : equations_)
    keys.push_back(stream_key(equation.window->stream, equation.lead));
  return keys;
}

// Element s is the forecast for step s + 1.
std::vector<double> RegressionPlan::iterate(std::size_t fit, const EquationArrays& results) const {
  const Window& window = *equations_[fit].window;
  const auto terms = regressions_.terms_of(fit);
  const auto known = view_.values(window.target);
  const double* coefficients = results.coefficients_of(fit);
  std::vector<double> path = {results.forecast[fit]};
  const auto value_of = [&](kernels::Term term, Row row) -> double {
    row -= term.lag;
    if (const int season = view_.season_of(term.column)) {
      return view_.calendar().season(row) == season ? 1 : 0;
    }
    return row <= window.origin ? known[row] : path[row - window.origin - 1];
  };
  // As changes from the first step, which avoids an intercept that cancels a large mean.
  for (int step = 1; step < window.steps.back(); ++step) {
    double change = 0;
    for (int j = 0; j < count(terms); ++j) {
      change += coefficients[j] *
                (value_of(terms[j], window.origin + step) - value_of(terms[j], window.origin));
    }
    path.push_back(path[0] + change);
  }
  return path;
}

bool RegressionPlan::is_explosive(std::size_t fit, const EquationArrays& results) const {
  // A trend in levels has a root just over 1, and is no cause for alarm.
  constexpr double kMostInAYear = 2;
  const auto terms = regressions_.terms_of(fit);
  std::vector<double> slopes(equations_[fit].lags);
  for (int j = 0; j < count(terms); ++j) {
    if (terms[j].column != equations_[fit].window->target) continue;
    slopes[terms[j].lag] = results.coefficients_of(fit)[j];
  }
  return has_root_beyond(std::move(slopes),
                         std::pow(kMostInAYear, 1.0 / view_.calendar().periods_per_year()));
}

Residuals RegressionPlan::residuals(std::size_t fit, const EquationArrays& results) const {
  const kernels::Regression& regression = regressions_.fits[fit];
  const auto terms = regressions_.terms_of(fit);
  const auto target = view_.values(regression.target)
                          .subspan(regression.first + 1, regression.last - regression.first + 1);
  Residuals errors{regression.first + 1, {target.begin(), target.end()}};
  for (double& error : errors.values) error -= results.intercept[fit];
  for (int j = 0; j < count(terms); ++j) {
    const double coefficient = results.coefficients_of(fit)[j];
    if (coefficient == 0) continue;
    const double* values = &view_.values(terms[j].column)[regression.first - terms[j].lag];
    for (int t = 0; t < count(target); ++t) errors.values[t] -= coefficient * values[t];
  }
  if (regression.mask == kernels::kNoMask || equations_[fit].window->excluded.empty())
    return errors;
  const auto* allowed = &regressions_.masks[std::size_t{1} * regression.mask * view_.rows()];
  for (int t = 0; t < count(target); ++t) {
    if (allowed[regression.first + t] == 0) errors.values[t] = kMissing;
  }
  return errors;
}

// Without a mask, a fit has more rows on end than seasons. A selector need not take any season.
std::optional<SeenSeasons> RegressionPlan::seen_seasons(std::size_t fit) const {
  const kernels::Regression& regression = regressions_.fits[fit];
  if (!settings_.seasonal || settings_.selects_seasons || regression.mask == kernels::kNoMask)
    return std::nullopt;
  SeenSeasons seen(view_.calendar().periods_per_year());
  const auto* allowed = &regressions_.masks[std::size_t{1} * regression.mask * view_.rows()];
  for (Row row = regression.first; row <= regression.last; ++row) {
    if (allowed[row] != 0) seen.add(row + regression.lead);
  }
  return seen;
}

void RegressionPlan::write(const EquationArrays& results, const FitBatch& batch,
                           FitSlots& out) const {
  for (std::size_t fit = 0; fit < equations_.size(); ++fit) {
    const Equation& equation = equations_[fit];
    if (settings_.fails_if_explosive && is_explosive(fit, results)) {
      out.fail(*equation.window, {"the equation is explosive"});
      continue;
    }
    const auto path = settings_.iterated ? iterate(fit, results) : std::vector<double>();
    if (batch.wants_residuals && equation.lead == 1) {
      out.residuals.emplace(equation.slot(0), residuals(fit, results));
    }
    const auto seen = seen_seasons(fit);
    for (int k = 0; k < equation.steps; ++k) {
      const int slot = equation.slot(k);
      const Row origin = equation.window->origin;
      const int step = equation.window->steps[equation.first_step + k];
      if (seen && seen->fails(view_, origin + equation.lead, origin + step, slot, out)) continue;
      if (settings_.x_ahead) {
        write_known_part(view_, equation, regressions_.terms_of(fit), results, fit, out);
      } else {
        out.set(slot, path.empty() ? results.forecast[fit] : path[equation.window->steps[k] - 1]);
      }
      if (!batch.wants_details) continue;
      out.describe(slot, "rows", equation.rows);
      out.describe(slot, "lags", equation.lags);
      out.describe(slot, "rss", results.rss[fit]);
    }
  }
}

}  // namespace aggcast
