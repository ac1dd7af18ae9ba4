#include "host/evaluate/rule_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include <aggcast/error.hpp>

#include "host/core/text.hpp"
#include "host/data/rebuild.hpp"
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

// Estimated weights need hold only within a window, and the last one stands for all.
std::optional<double> misfit_in_run(const Aggregation& aggregation, const Setup& setup) {
  const bool in_windows =
      aggregation.rule() == Rule::estimate && setup.command != Command::aggregate;
  return misfit(aggregation, in_windows ? setup.treatment.first_row(setup.panel.rows - 1) : 0);
}

std::optional<double> misfit_under(Rule rule, const Aggregation& asked, const Setup& setup) {
  std::vector<Units> units;
  if (setup.options.units.empty()) {
    units.assign(setup.panel.series.size(), rule == Rule::growth ? Units::pop : Units::level);
  }
  try {
    return misfit_in_run({asked.panel(), rule, asked.total(), asked.parts(), units}, setup);
  } catch (const InputError&) {
    return std::nullopt;  // the data do not suit this rule
  }
}

std::optional<Rival> closer_rule(const Aggregation& asked, double own_misfit, const Setup& setup) {
  const PanelData& panel = asked.panel();
  std::optional<Rival> best;
  double bar = std::min(kLargeMisfit, kFarCloser * own_misfit);
  // Of rules that agree on these data, the first is named.
  for (const Rule rule : {Rule::sum, Rule::growth, Rule::weighted, Rule::chain, Rule::double_chain,
                          Rule::shares, Rule::log, Rule::overlap, Rule::estimate}) {
    if (Aggregation::uses_weights(rule) && !panel.weights && !panel.has_own_weights) continue;
    // With weights enough anything fits, so it is the last resort of a rule that is far off.
    if (rule == Rule::estimate &&
        (best || own_misfit <= kLargeMisfit || 3 * count(asked.parts()) > panel.rows)) {
      continue;
    }
    const auto other = rule == asked.rule() ? std::nullopt : misfit_under(rule, asked, setup);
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

std::vector<std::string> rule_warnings(const Setup& setup) {
  std::map<std::string, std::vector<std::string>> totals_by_remedy;
  const auto check = [&](const Aggregation& aggregation) {
    if (setup.structure.is_built(aggregation.total())) return;
    const double own = misfit_in_run(aggregation, setup).value_or(0);
    if (own <= kSmallMisfit) return;
    const auto rival = closer_rule(aggregation, own, setup);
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
