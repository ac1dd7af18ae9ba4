// Averages several forecasts of one series, with weights from the errors known at the origin.
#include <algorithm>
#include <cmath>
#include <iterator>
#include <utility>

#include "host/comparison/confidence_set.hpp"
#include "host/core/errors.hpp"
#include "host/core/names.hpp"
#include "host/core/text.hpp"
#include "host/data/exclusion.hpp"
#include "host/data/twins.hpp"
#include "host/plan/plan_need.hpp"
#include "host/plan/stage.hpp"
#include "host/strategies/assigned_models.hpp"
#include "host/strategies/assumed.hpp"
#include "host/strategies/combination_weights.hpp"
#include "host/strategies/level_errors.hpp"
#include "host/strategies/move_limit.hpp"

namespace aggcast {
namespace {

enum class Rule : std::uint8_t { mean, median, trimmed, inverse, mcs };
const std::vector<std::string>& rule_names() {
  static const std::vector<std::string> names = {"mean", "median", "trimmed", "inverse", "mcs"};
  return names;
}

bool is_finite(double value) { return std::isfinite(value); }

struct Settings {
  [[nodiscard]] bool uses_errors() const { return rule == Rule::inverse || rule == Rule::mcs; }

  Rule rule;
  double trim, level;
  int resamples;
  bool skips_missing;
  std::optional<double> limit;
  int history = 0;  // in periods
  Measure measure = Measure::transformed;
  bool has_absolute_loss = false, gives_residuals = false;
  Treatment treatment;
  std::vector<RowSpan> spoilt;  // the rows in which any series holds an excluded period
};

class Combiner {
 public:
  // `members` have forecasts from the origin `first` on.
  Combiner(const PanelData& panel, const Settings& settings, std::span<const Paths* const> members,
           Row first, Paths& out, Stage& stage)
      : panel_(panel),
        settings_(settings),
        members_(members),
        first_(first),
        out_(out),
        stage_(stage),
        steps_(out.schedule().steps) {
    const auto [series, transform] = out.variable();
    forecasts_.resize(cell(out.schedule().last + 1, 0) * members.size());
    for (Row origin = first; origin <= out.schedule().last; ++origin) {
      const LevelPath published(panel, series, origin, steps_.back());
      for (const int step : steps_) {
        actuals_.push_back(published.measure(settings.measure, transform, step));
      }
      std::optional<MoveLimit> limit;
      if (settings.limit) limit.emplace(panel, series, settings.treatment, origin, *settings.limit);
      for (int member = 0; member < count(members); ++member) {
        LevelPath path = members[member]->around(panel, origin);
        std::vector<double> held = limit ? held_back(*limit, member, path) : std::vector<double>();
        for (int k = 0; k < count(steps_); ++k) {
          // No sooner than needed, or a later horizon would change an earlier one's round-off.
          if (!held.empty() && std::islessgreater(held[k], path.level(k + 1))) {
            path.set_forecasts(Measure::transformed, Transform::none, std::exchange(held, {}));
          }
          forecasts_[cell(origin, k) * members.size() + member] =
              path.measure(settings.measure, transform, steps_[k]);
        }
      }
    }
  }

  void run() {
    const Schedule& schedule = out_.schedule();
    std::vector<Weights> weights(schedule.origins() * steps_.size());
    stage_.compute().pool().for_each(schedule.origins(), [&](std::int64_t index) {
      const Task task(stage_.task(), 1.0 / schedule.origins());
      for (int k = 0; k < count(steps_); ++k) {
        weights[index * steps_.size() + k] =
            weights_at(schedule.first + static_cast<Row>(index), k);
      }
    });
    out_.hold(settings_.measure);
    const Weights* next = weights.data();
    for (Row origin = schedule.first; origin <= schedule.last; ++origin) {
      if (settings_.treatment.has_own_histories()) fill_history(origin);
      if (settings_.gives_residuals) set_residuals(origin, next->values);
      for (int k = 0; k < count(steps_); ++k) write(origin, k, *next++);
    }
  }

 private:
  struct Weights {
    std::vector<double> values;  // none if a member has no forecast
    int errors = 0;
  };

  [[nodiscard]] std::size_t cell(Row origin, int k) const {
    return (origin - first_) * steps_.size() + k;
  }
  [[nodiscard]] std::span<const double> forecasts(Row origin, int k) const {
    return std::span(forecasts_).subspan(cell(origin, k) * members_.size(), members_.size());
  }

  [[nodiscard]] std::string name_of_member(int member) const {
    return fmt::format("member {} for \"{}\"", member + 1, panel_.name(out_.variable().series));
  }

  [[nodiscard]] std::vector<double> held_back(const MoveLimit& limit, int member,
                                              const LevelPath& path) const {
    std::vector<double> held = limit.held_back(path, steps_.back());
    if (!held.empty()) {
      stage_.note(
          "at some origins, a combination holds back a member that moves far more than its series "
          "ever has: {}.",
          name_of_member(member));
    }
    return held;
  }

  // Of the forecasts as far ahead whose outcome is out by `origin`, on the dates that all share.
  [[nodiscard]] comparison::Columns known_losses(Row origin, int k) const {
    const Row last = origin - steps_[k];
    std::vector<std::vector<double>> losses(members_.size());
    for (Row earlier = std::max(first_, last - settings_.history + 1); earlier <= last; ++earlier) {
      if (spoils_error(settings_.spoilt, panel_.calendar, earlier, earlier + steps_[k])) continue;
      const auto loss_of = [&](double forecast) {
        const double error = actuals_[cell(earlier, k)] - forecast;
        return settings_.has_absolute_loss ? std::abs(error) : error * error;
      };
      const auto made = forecasts(earlier, k);
      if (!std::ranges::all_of(made, [&](double each) { return std::isfinite(loss_of(each)); }))
        continue;
      for (int member = 0; member < count(made); ++member)
        losses[member].push_back(loss_of(made[member]));
    }
    comparison::Columns columns;
    for (const std::vector<double>& column : losses) columns.add(column);
    return columns;
  }

  // `present` has those of `made` that are numbers.
  [[nodiscard]] std::vector<double> weights_by_rank(std::span<const double> made,
                                                    std::span<const double> present) const {
    const int most = (count(present) - 1) / 2;
    const auto trimmed = static_cast<int>(settings_.trim * count(present) + 1e-9);
    std::vector<double> weights =
        trimmed_weights(present, settings_.rule == Rule::median    ? most
                                 : settings_.rule == Rule::trimmed ? std::min(trimmed, most)
                                                                   : 0);
    for (int member = 0; member < count(made); ++member) {
      if (is_finite(made[member])) continue;
      weights.insert(weights.begin() + member, 0);
      stage_.note("at some origins, a combination goes without a member that has no forecast: {}.",
                  name_of_member(member));
    }
    return weights;
  }

  [[nodiscard]] Weights weights_at(Row origin, int k) const {
    const auto made = forecasts(origin, k);
    std::vector<double> present;
    std::ranges::copy_if(made, std::back_inserter(present), is_finite);
    if (present.empty() || (present.size() < made.size() && !settings_.skips_missing)) return {};
    if (!settings_.uses_errors()) return {weights_by_rank(made, present)};
    const comparison::Columns losses = known_losses(origin, k);
    const comparison::Resampler resampler{
        stage_.compute().cpu(), stage_.options().seed, {.resamples = settings_.resamples}};
    if (settings_.rule == Rule::inverse && losses.rows > 0) {
      return {inverse_loss_weights(losses), losses.rows};
    }
    if (settings_.rule == Rule::mcs && !resampler.lack_of_rows(losses.rows, steps_[k])) {
      return {confidence_set_weights(resampler, losses, steps_[k], settings_.level), losses.rows};
    }
    stage_.note(
        "combine takes equal weights where too few past errors are known, at the origins {}.",
        panel_.calendar.label(origin));
    return {trimmed_weights(made, 0), losses.rows};
  }

  void write(Row origin, int k, const Weights& weights) {
    const int step = steps_[k];
    if (weights.values.empty()) return out_.fail(origin, step, fault_at(origin, k));
    out_.set(origin, step, weighted_mean(weights.values, forecasts(origin, k)));
    if (!stage_.options().wants_details) return;
    if (settings_.uses_errors()) out_.describe(origin, step, {0, "errors", 1.0 * weights.errors});
    for (int member = 0; member < count(members_); ++member) {
      out_.describe(origin, step,
                    {0, fmt::format("weight_{}", member + 1), weights.values[member]});
    }
  }

  [[nodiscard]] Fault fault_at(Row origin, int k) const {
    const auto made = forecasts(origin, k);
    const auto member = std::ranges::find_if_not(made, is_finite) - made.begin();
    if (const Fault* fault = members_[member]->fault(origin, steps_[k])) return *fault;
    return {fmt::format("member {} of the combination has no value in the measure {}", member + 1,
                        name_of(settings_.measure))};
  }

  // From the first member that has filled each gap.
  void fill_history(Row origin) {
    LevelPath history(panel_, out_.variable().series, origin, 0);
    for (const Paths* member : members_) {
      const LevelPath path = member->around(panel_, origin);
      for (int step = -history.history(); step <= 0; ++step) {
        if (is_missing(history.level(step))) history.set_level(step, path.level(step));
      }
    }
    out_.fill_history(origin, history);
  }

  // The members' errors, under the weights of the first step.
  void set_residuals(Row origin, std::span<const double> weights) {
    if (weights.empty()) return;
    std::vector<Residuals> errors;
    for (const Paths* member : members_) {
      auto own = errors_under(out_.variable().transform, panel_, *member, origin);
      if (!own) return;
      errors.push_back(*std::move(own));
    }
    const std::vector<Row> dates = shared_dates(errors, origin);
    if (dates.empty()) return;
    Residuals combined{dates[0], std::vector(origin - dates[0] + 1, kMissing)};
    std::vector<double> values;
    for (const Row date : dates) {
      values.clear();
      for (const Residuals& own : errors) values.push_back(own.values[date - own.first]);
      combined.values[date - dates[0]] = weighted_mean(weights, values);
    }
    out_.set_residuals(origin, std::move(combined));
  }

  const PanelData& panel_;
  const Settings& settings_;
  std::span<const Paths* const> members_;
  Row first_;
  Paths& out_;
  Stage& stage_;
  const std::vector<int>& steps_;
  std::vector<double> actuals_, forecasts_;  // by cell, and then by member
};

class Combine final : public Strategy {
 public:
  Combine(const Spec& spec, const KeyValues& keys, const CommonKeys& common)
      : place_(keys.place()),
        settings_{static_cast<Rule>(find_name(keys.text("weights"), rule_names()).value()),
                  keys.number("trim"), keys.number("level"), keys.integer("resamples").value(),
                  keys.text("missing") == "skip"},
        history_(keys.text("history")) {
    for (const Spec::Argument& argument : spec.arguments) {
      if (!argument.series.empty()) refuse_members();
      if (argument.key.empty()) members_.push_back(make_strategy(place_, argument.value, common));
      require_use(argument.key, "trim", settings_.rule == Rule::trimmed, "trimmed");
      require_use(argument.key, "history", settings_.uses_errors(), "inverse or mcs");
      require_use(argument.key, "missing", !settings_.uses_errors(), "mean, median or trimmed");
      require_use(argument.key, "level", settings_.rule == Rule::mcs, "mcs");
      require_use(argument.key, "resamples", settings_.rule == Rule::mcs, "mcs");
    }
    if (members_.empty()) refuse_members();
    if (keys.text("limit") != "none") settings_.limit = keys.number("limit");
    if (settings_.trim > 0.5) {
      refuse("{}: trim is the share dropped at each end, so it cannot be above 0.5.", place_);
    }
  }

  Planned plan(Planner& planner, const Subject& subject) const override {
    require_forecast(place_, "combine", subject);
    const Target& target = subject.target;
    const Variable variable{subject.series, target.transforms[subject.series]};
    Settings settings = settings_;
    settings.history = history_in(target.panel);
    settings.treatment = planner.treatment();
    if (settings.uses_errors())
      settings.spoilt = rows_holding(settings.treatment.excluded, target.panel);
    // A part may have no growth rate, although its total has.
    if (subject.series == target.series) settings.measure = target.measure;
    settings.has_absolute_loss = target.has_absolute_loss;
    settings.gives_residuals = subject.wants_residuals;

    const bool own_steps_suffice =
        subject.wanted_as == variable.transform && !subject.wants_residuals && !settings.limit;
    const Schedule schedule =
        own_steps_suffice ? subject.schedule : subject.schedule.with_every_step();
    Subject asked = subject;
    asked.schedule = schedule;
    if (!own_steps_suffice) asked.wanted_as.reset();
    if (settings.uses_errors()) {
      asked.schedule.first =
          std::max(schedule.first - schedule.steps.back() - settings.history + 1, 0);
    }
    std::vector<Node> inputs;
    inputs.reserve(members_.size());
    for (const auto& member : members_) inputs.push_back(member->plan(planner, asked).total);
    note_dilution(planner, place_, inputs);
    add_needs(settings, asked.schedule, planner.shared<StepNeeds>());

    const double cost = settings.rule == Rule::mcs ? 0.1 * settings.resamples * count(members_) : 1;
    const auto step = [&panel = target.panel, settings, first = asked.schedule.first](
                          std::span<const Paths* const> members, std::span<Paths> out,
                          Stage& stage) {
      Combiner(panel, settings, members, first, out[0], stage).run();
    };
    return {planner.derive_jointly({&variable, 1}, schedule, std::move(inputs), step,
                                   cost * schedule.origins() * count(schedule.steps))};
  }

 private:
  void add_needs(const Settings& settings, const Schedule& schedule, StepNeeds& needs) const {
    const double forecasts = 1.0 * count(members_) * schedule.origins() * count(schedule.steps);
    // Each has a weight.
    needs.add_step({2 * kNumber * forecasts, "combining " + so_many(forecasts, "forecast"),
                    "Combine fewer models, or ask for fewer --horizons."});
    if (settings.rule != Rule::mcs) return;
    const int rows = std::min(settings.history, schedule.origins());
    needs.add_step(comparison::need_of_confidence_set(
                       {{.resamples = settings.resamples}, count(members_), rows}),
                   schedule.origins() - rows + 1);
  }

  [[noreturn]] void refuse_members() const {
    refuse(
        "{}: combine takes the models to be combined, without labels.\nFor example: combine(ar, "
        "ets, "
        "bottom_up(ar), weights=inverse)",
        place_);
  }

  void require_use(const std::string& given, std::string_view key, bool is_used,
                   std::string_view rules) const {
    if (is_used || !equal_ignoring_case(given, key)) return;
    refuse("{}: {} has a meaning only under weights={}.", place_, key, rules);
  }

  [[nodiscard]] int history_in(const PanelData& panel) const {
    constexpr int kYears = 5, kFewest = 10;
    if (history_ == "all") return panel.rows;
    return static_cast<int>(to_integer(history_).value_or(
        std::max(kYears * panel.calendar.periods_per_year(), kFewest)));
  }

  std::string place_;
  Settings settings_;
  std::string history_;
  std::vector<std::unique_ptr<Strategy>> members_;
};

}  // namespace

StrategyEntry combine_entry() {
  return {
      .name = "combine",
      .usage = "combine(SPEC, SPEC, ...)",
      .summary = "an average of several models' forecasts",
      .source = "Bates and Granger (1969); Stock and Watson (2004); Hansen, Lunde and Nason (2011)",
      .keys = {Key::choice("weights", rule_names(),
                           "inverse is by past loss, and mcs the mean of the model confidence set"),
               Key::choice(
                   "missing", {"fail", "skip"},
                   "whether a member without a forecast empties the combination, or is skipped"),
               {"limit",
                "none",
                "a member may move at most this many times as far as its series has in the window",
                Key::Type::positive,
                {"none"}},
               {"trim", "0.2", "the share of the members that weights=trimmed drops at each end",
                Key::Type::share},
               Key::integer("history", "auto", 1, kMostRows,
                            "how many periods' errors count; auto is five years', and at least 10",
                            {"auto", "all"}),
               {"level", "0.1", "the confidence set's significance level", Key::Type::fraction},
               Key::integer("resamples", "1000", 1, comparison::kMostResamples,
                            "the confidence set's resamples")},
      .make = [](const Spec& spec, const KeyValues& keys, const CommonKeys& common)
          -> std::unique_ptr<Strategy> { return std::make_unique<Combine>(spec, keys, common); }};
}

}  // namespace aggcast
