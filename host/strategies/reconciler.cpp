#include "host/strategies/reconciler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/core/text.hpp"
#include "host/strategies/bottom_up.hpp"
#include "host/strategies/level_errors.hpp"
#include "host/strategies/multilevel.hpp"
#include "kernels/api/reconcile.hpp"

namespace aggcast {
namespace {

class Reconciler {
 public:
  Reconciler(const Device& cpu, const ReconcileRequest& request)
      : cpu_(cpu),
        request_(request),
        tiers_(request.tiers),
        panel_(tiers_.aggregates[0]->panel()),
        aggregates_(count(tiers_.aggregates)),
        parts_(tiers_.parts()) {
    for (const Paths* base : request.bases) paths_.push_back(base->around(panel_, request.origin));
  }

  Reconciled run() && {
    std::vector<double> levels = base_levels(0);
    for (int step = 1; step <= request_.steps; ++step) {
      std::optional<Fault> fault;
      if (step == 1 || tiers_.aggregates[0]->compounds()) fault = set_rules(levels, step);
      levels = base_levels(step);
      if (!fault) fault = check(levels, step);
      if (!fault && request_.method == Reconciliation::multilevel) average_over_levels(levels);
      if (!fault && request_.method != Reconciliation::multilevel) fault = project(levels);
      for (int a = 0; a < aggregates_ && !fault; ++a) {
        levels[a] = rules_[a].total(members_of(a, levels));
        if (!std::isfinite(levels[a])) fault = {"the reconciled forecast is not a finite number"};
      }
      if (fault) {
        result_.fault = *std::move(fault);
        break;
      }
      result_.levels.push_back(levels);
    }
    return std::move(result_);
  }

 private:
  [[nodiscard]] const std::string& name(int index) const {
    return panel_.name(tiers_.series[index]);
  }
  [[nodiscard]] bool in_logs() const { return rules_[0].in_logs; }

  [[nodiscard]] std::vector<double> base_levels(int step) const {
    std::vector<double> levels;
    levels.reserve(paths_.size());
    for (const LevelPath& path : paths_) levels.push_back(path.level(step));
    return levels;
  }

  [[nodiscard]] std::vector<double> members_of(int aggregate,
                                               std::span<const double> levels) const {
    std::vector<double> members;
    members.reserve(tiers_.members[aggregate].size());
    for (const int part : tiers_.members[aggregate]) members.push_back(levels[aggregates_ + part]);
    return members;
  }

  std::optional<Fault> set_rules(std::span<const double> before, int step) {
    rules_.clear();
    std::vector<double> multipliers(static_cast<std::size_t>(aggregates_) * parts_);
    counts_.assign(aggregates_, true);
    counts_.resize(aggregates_ + parts_);
    for (int a = 0; a < aggregates_; ++a) {
      const auto filled = [&](int member, Row row) {
        return paths_[aggregates_ + tiers_.members[a][member]].past(row - request_.origin);
      };
      const RuleStep& rule = rules_.emplace_back(
          tiers_.aggregates[a]->step(request_.first, request_.origin, request_.origin + step,
                                     members_of(a, before), before[a], filled));
      if (rule.terms.empty()) return Fault{"the weights are not known at the origin", rule.problem};
      for (int i = 0; i < count(rule.terms); ++i) {
        if (rule.terms[i].weight == 0) continue;
        const int part = tiers_.members[a][i];
        multipliers[static_cast<std::size_t>(part) * aggregates_ + a] = rule.terms[i].multiplier;
        counts_[aggregates_ + part] = true;
      }
    }
    if (multipliers != multipliers_) gain_.clear();
    multipliers_ = std::move(multipliers);
    return std::nullopt;
  }

  [[nodiscard]] std::optional<Fault> check(std::span<const double> levels, int step) const {
    for (int index = count(levels) - 1; index >= 0; --index) {
      const double level = levels[index];
      if (!counts_[index]) continue;
      if (is_missing(level) || is_missing(paths_[index].level(0))) {
        if (const Fault* fault = request_.bases[index]->fault(request_.origin, step)) return *fault;
        return missing_level(name(index));
      }
      if (std::isinf(level) || (in_logs() && level <= 0)) {
        return unusable_level(name(index), level);
      }
    }
    return std::nullopt;
  }

  // What an aggregate's own forecast has over that of its parts.
  [[nodiscard]] double gap_of(int aggregate, std::span<const double> levels) const {
    const double rebuilt = rules_[aggregate].total(members_of(aggregate, levels));
    return in_logs() ? std::log(levels[aggregate] / rebuilt) : levels[aggregate] - rebuilt;
  }

  // Each component becomes the mean of its own forecast and of its share in each aggregate's.
  void average_over_levels(std::span<double> levels) {
    std::vector<double> moves(parts_), weights(parts_, 1);
    for (int a = 0; a < aggregates_; ++a) {
      const LinearForm form = rules_[a].form();
      const std::vector<double> members = members_of(a, levels);
      std::vector<double> moved = members;
      if (in_logs()) {
        make_consistent_in_logs(form.multipliers, members, std::log(levels[a]) - form.constant,
                                moved);
      } else if (gap_of(a, levels) != 0) {
        result_.is_additive |=
            !make_consistent(form.multipliers, members, levels[a] - form.constant, moved);
      }
      for (int i = 0; i < count(members); ++i) {
        if (form.multipliers[i] == 0) continue;
        moves[tiers_.members[a][i]] += request_.reliability * (moved[i] - members[i]);
        weights[tiers_.members[a][i]] += request_.reliability;
      }
    }
    for (int part = 0; part < parts_; ++part)
      levels[aggregates_ + part] += moves[part] / weights[part];
  }

  std::optional<Fault> project(std::span<double> levels) {
    if (gain_.empty()) {
      if (auto fault = set_variances()) return fault;
      set_gain();
    }
    std::vector<double> moves(parts_);
    for (int a = 0; a < aggregates_; ++a) {
      const double gap = gap_of(a, levels);
      const double* gains = &gain_[static_cast<std::size_t>(a) * parts_];
      for (int part = 0; part < parts_; ++part) moves[part] += gains[part] * gap;
    }
    for (int part = 0; part < parts_; ++part) {
      double& level = levels[aggregates_ + part];
      level = in_logs() ? level * std::exp(moves[part]) : level + moves[part];
    }
    return std::nullopt;
  }

  std::optional<Fault> set_variances() {
    variances_.assign(aggregates_ + parts_, 1);
    if (uses_errors(request_.method)) return set_errors();
    for (int a = 0; a < aggregates_ && request_.method == Reconciliation::wls_struct; ++a) {
      variances_[a] = 0;
      for (const RuleStep::Term& term : rules_[a].terms) variances_[a] += std::abs(term.multiplier);
    }
    return std::nullopt;
  }

  // A component without weight has no errors, and so keeps its own forecast.
  std::optional<Fault> set_errors() {
    std::vector<Residuals> found;
    for (int index = 0; index < count(paths_); ++index) {
      if (!counts_[index]) continue;
      auto errors = errors_under(in_logs() ? Transform::log : Transform::none, panel_,
                                 *request_.bases[index], request_.origin);
      if (!errors) {
        return Fault{fmt::format(
            "the model of \"{}\" has no in-sample errors, which method=ols, wls_struct and "
            "multilevel do without",
            name(index))};
      }
      found.push_back(*std::move(errors));
    }
    const std::vector<Row> dates = shared_dates(found, request_.origin);
    result_.errors = count(dates);
    if (result_.errors < 2) {
      return Fault{"the series share too few in-sample errors for their covariance",
                   fmt::format("they share {}", plural(count(dates), "date"))};
    }
    errors_.assign(paths_.size() * dates.size(), 0);
    const Residuals* own = found.data();
    for (std::size_t index = 0; index < paths_.size(); ++index) {
      double squares = 0;
      for (std::size_t t = 0; t < dates.size() && counts_[index]; ++t) {
        const double error = errors_[index * dates.size() + t] = own->values[dates[t] - own->first];
        squares += error * error;
      }
      variances_[index] = squares / result_.errors;
      if (counts_[index]) ++own;
    }
    return std::nullopt;
  }

  void set_gain() {
    kernels::ReconcileBatch batch{{multipliers_.data(), aggregates_, parts_, aggregates_},
                                  variances_.data()};
    if (request_.method == Reconciliation::mint) {
      batch.errors = {errors_.data(), result_.errors, aggregates_ + parts_, result_.errors};
    }
    gain_.resize(multipliers_.size());
    std::int32_t rank = 0;
    cpu_.run(&kernels::Backend::reconcile, batch,
             kernels::ReconcileResult{gain_.data(), &result_.shrinkage, &rank});
    result_.is_singular |= rank < aggregates_;
  }

  const Device& cpu_;
  const ReconcileRequest& request_;
  const Tiers& tiers_;
  const PanelData& panel_;
  int aggregates_, parts_;
  std::vector<LevelPath> paths_;
  std::vector<RuleStep> rules_;  // by aggregate
  std::vector<bool> counts_;     // by series: all but the components without weight
  std::vector<double> multipliers_, variances_, errors_, gain_;  // as the kernel has them
  Reconciled result_;
};

}  // namespace

Tiers::Tiers(const Target& target) : aggregates{&target.aggregation.value()} {
  for (const Aggregation& subtotal : target.subtotals) aggregates.push_back(&subtotal);
  for (const Aggregation* aggregate : aggregates) series.push_back(aggregate->total());
  std::vector<int> place_of(target.panel.series.size());
  for (const SignedSeries part : aggregates[0]->parts()) {
    place_of[part.series] = parts();
    series.push_back(part.series);
  }
  for (const Aggregation* aggregate : aggregates) {
    std::vector<int>& places = members.emplace_back();
    for (const SignedSeries part : aggregate->parts()) places.push_back(place_of[part.series]);
  }
}

Reconciled reconcile(const Device& cpu, const ReconcileRequest& request) {
  return Reconciler(cpu, request).run();
}

}  // namespace aggcast
