#include "host/evaluate/rule_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include <aggcast/error.hpp>

#include "host/core/text.hpp"
#include "host/data/rebuild.hpp"
#include "host/data/weight_columns.hpp"
#include "host/evaluate/weight_warnings.hpp"

namespace aggcast {
namespace {

using Rule = Aggregation::Rule;

// Above the first, errors are more than rounding. Above the second they are if another rule has
// under a third of them.
constexpr double kLargeMisfit = 0.05, kSmallMisfit = 0.01, kFarCloser = 1.0 / 3;

struct Rival {
  Rule rule;
  double misfit;
};

// A total and its parts, under any rule.
struct Candidate {
  [[nodiscard]] std::optional<double> misfit_under(Rule rule) const {
    std::vector<Units> units;
    if (!has_given_units) {
      units.assign(panel.series.size(), rule == Rule::growth ? Units::pop : Units::level);
    }
    try {
      return misfit({panel, rule, total, parts, units},
                    rule == Rule::estimate ? first_estimated : 0);
    } catch (const InputError&) {
      return std::nullopt;  // the data do not suit this rule
    }
  }

  const PanelData& panel;
  SeriesId total;
  std::vector<SignedSeries> parts;
  bool has_given_units = false;
  Row first_estimated = 0;
};

// Estimated weights need hold only within a window, and the last one stands for all.
Row first_estimated(const Setup& setup) {
  return setup.command == Command::aggregate ? 0 : setup.treatment.first_row(setup.panel.rows - 1);
}

std::optional<Rival> closer_rule(const Candidate& asked, std::optional<Rule> own,
                                 double own_misfit) {
  const PanelData& panel = asked.panel;
  std::optional<Rival> best;
  double bar = std::min(kLargeMisfit, kFarCloser * own_misfit);
  // Of rules that agree on these data, the first is named.
  for (const Rule rule : {Rule::sum, Rule::growth, Rule::weighted, Rule::chain, Rule::double_chain,
                          Rule::shares, Rule::log, Rule::overlap, Rule::estimate}) {
    if (Aggregation::uses_weights(rule) && !panel.weights && !panel.has_own_weights) continue;
    // With weights enough anything fits, so it is the last resort of a rule that is far off.
    if (rule == Rule::estimate &&
        (best || own_misfit <= kLargeMisfit || 3 * count(asked.parts) > panel.rows)) {
      continue;
    }
    const auto other = rule == own ? std::nullopt : asked.misfit_under(rule);
    if (!other || *other >= bar) continue;
    best = {rule, *other};
    bar = 0.9 * *other - 1e-12;
  }
  return best;
}

std::string size_of(double misfit) {
  if (misfit >= 1) return "larger than";
  return fmt::format("{:.{}f}% of the size of", 100 * misfit, misfit < 0.095 ? 1 : 0);
}

// A misspelt parent becomes a top of its own, and takes its children away from the target.
std::vector<std::string> stray_tops(const Setup& setup) {
  const Hierarchy& hierarchy = setup.structure.hierarchy();
  std::vector<std::string> tops;
  for (const SeriesId root : hierarchy.roots()) {
    const std::vector<SeriesId> below = hierarchy.parents_below(root);
    const auto is_in_tree = [&](const Question& question) {
      return question.target.series == root ||
             std::ranges::count(below, question.target.series) > 0;
    };
    if (setup.structure.is_built(root) && std::ranges::none_of(setup.questions, is_in_tree)) {
      tops.push_back(fmt::format("\"{}\"", setup.panel.name(root)));
    }
  }
  return tops;
}

}  // namespace

std::optional<Rule> rule_that_rebuilds_first(const PanelData& panel) {
  Candidate candidate{panel, 0};
  for (SeriesId id = 1; id < count(panel.series) && panel.series[id].source == 0; ++id) {
    if (!panel.weights || weight_column(panel, id)) candidate.parts.push_back({id, 1});
  }
  if (candidate.parts.size() < 2 || parts_overlap(panel, 0, candidate.parts)) return std::nullopt;
  const auto rival = closer_rule(candidate, std::nullopt, 1);
  // Estimated weights also fit the vintages of one series.
  return rival && rival->rule != Rule::estimate ? std::optional(rival->rule) : std::nullopt;
}

std::vector<std::string> rule_warnings(const Setup& setup) {
  std::map<std::string, std::vector<std::string>> totals_by_remedy;
  const auto check = [&](const Aggregation& aggregation) {
    if (setup.structure.is_built(aggregation.total())) return;
    const double own =
        misfit(aggregation, aggregation.rule() == Rule::estimate ? first_estimated(setup) : 0)
            .value_or(0);
    if (own <= kSmallMisfit) return;
    const auto rival = closer_rule({aggregation.panel(), aggregation.total(), aggregation.parts(),
                                    !setup.options.units.empty(), first_estimated(setup)},
                                   aggregation.rule(), own);
    if (!rival && own <= kLargeMisfit) return;
    std::string remedy = "Check --components, --weights and --aggregation.";
    if (rival) {
      const bool drops_weights =
          Aggregation::uses_weights(aggregation.rule()) && !Aggregation::uses_weights(rival->rule);
      remedy = fmt::format("--aggregation {}{} does.", Aggregation::name_of(rival->rule),
                           drops_weights ? " without --weights" : "");
    }
    std::string total = fmt::format("\"{}\" (the errors are {} its changes)",
                                    setup.panel.name(aggregation.total()), size_of(own));
    std::vector<std::string>& totals = totals_by_remedy[remedy];
    if (std::ranges::count(totals, total) == 0) totals.push_back(std::move(total));
  };
  for (const Question& question : setup.questions) {
    if (question.target.aggregation) check(*question.target.aggregation);
    std::ranges::for_each(question.target.subtotals, check);
  }
  std::vector<std::string> warnings = weight_warnings(setup);
  if (const std::vector<std::string> tops = stray_tops(setup); !tops.empty()) {
    warnings.push_back(fmt::format(
        "{}: these parents are not in the data, and neither under nor above a target: {}.\n"
        "Check their spelling, or give each a parent.",
        setup.panel.hierarchy.value().source.path, enumerate(tops, 5)));
  }
  for (const auto& [remedy, totals] : totals_by_remedy) {
    warnings.push_back(fmt::format("under --aggregation {}, the components do not rebuild {}.\n{}",
                                   Aggregation::name_of(setup.structure.rule()),
                                   enumerate(totals, 5), remedy));
  }
  return warnings;
}

}  // namespace aggcast
