#include "host/report/selection_summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>

#include "host/core/text.hpp"
#include "host/core/text_table.hpp"
#include "host/plan/transform_choice.hpp"

namespace aggcast {
namespace {

constexpr int kMostInFull = 4, kMostVariables = 40, kMostLines = 40;
constexpr auto kLeft = TextTable::Align::left;

std::string shown(double value, const char* format) {
  return is_missing(value) ? "-" : fmt::format(fmt::runtime(format), value);
}

bool has_lags(const SelectedEquation& equation) {
  return std::ranges::any_of(equation.terms,
                             [](const Explanation::Term& term) { return term.lag != 0; });
}

// The chosen terms, then any others that MC3 finds likely enough to mention.
std::string variables_of(const SelectedEquation& equation) {
  constexpr double kWorthMentioning = 0.25;
  const auto probabilities = equation.selected.detail("probability", 0);
  const std::vector<double>& coefficients = equation.selected.equations.coefficients;
  const std::vector<int> chosen = equation.chosen();
  std::vector<int> positions = chosen;
  for (int position = 0; position < count(probabilities); ++position) {
    if (probabilities[position] >= kWorthMentioning &&
        !std::ranges::binary_search(chosen, position)) {
      positions.push_back(position);
    }
  }
  const bool lagged = has_lags(equation);
  TextTable table({{"variable", kLeft},
                   {lagged ? "lag" : ""},
                   {"coefficient"},
                   {probabilities.empty() ? "" : "probability"},
                   {"", kLeft}});
  table.add_row(
      {"(intercept)", "", shown(equation.selected.equations.intercept[0], "{:.4g}"), "", ""});
  for (const int position :
       std::span(positions).first(std::min(count(positions), kMostVariables))) {
    const char* note = std::ranges::binary_search(chosen, position) ? "" : "not chosen";
    table.add_row({shorten(equation.terms[position].variable, 50),
                   lagged ? std::to_string(equation.terms[position].lag) : "",
                   coefficients[position] != 0 ? shown(coefficients[position], "{:.4g}") : "",
                   probabilities.empty() ? "" : shown(probabilities[position], "{:.2f}"),
                   position < equation.kept ? "always in" : note});
  }
  const int more = count(positions) - kMostVariables;
  return table.text() + (more > 0 ? fmt::format("and {} more, in selection.csv\n", more) : "");
}

std::string runners_up_of(const SelectedEquation& equation) {
  const std::vector<SelectedEquation::Ranked> ranked = equation.ranking();
  if (ranked.size() < 2) return "";
  const auto names_in = [&](const std::vector<int>& these, const std::vector<int>& but_not) {
    std::vector<int> positions;
    std::ranges::set_difference(these, but_not, std::back_inserter(positions));
    std::vector<std::string> names;
    for (const int position : positions) {
      const auto& [variable, lag] = equation.terms[position];
      names.push_back(shorten(variable, 30) + (has_lags(equation) ? fmt::format("({})", lag) : ""));
    }
    return enumerate(names, 3);
  };
  TextTable table({{"runner-up"}, {"worse by"}, {"with", kLeft}, {"without", kLeft}});
  for (int rank = 1; rank < count(ranked); ++rank) {
    table.add_row(
        {std::to_string(rank),
         fmt::format("{:.2f}", std::max(ranked[rank].criterion - ranked[0].criterion, 0.0)),
         names_in(ranked[rank].members, ranked[0].members),
         names_in(ranked[0].members, ranked[rank].members)});
  }
  return "\n" + table.text();
}

std::string evidence_of(const SelectedEquation& equation) {
  std::string text = equation.criterion + " " + shown(equation.number("criterion"), "{:.2f}");
  if (const double steps = equation.number("steps"); !is_missing(steps)) {
    return fmt::format("{} at step {}, in {:.2g} s.\n", text, steps, equation.seconds);
  }
  if (const double penalty = equation.number("penalty"); !is_missing(penalty)) {
    const double decay = equation.number("decay");
    return fmt::format("{} at penalty {:.4g}{}, in {:.2g} s.\n", text, penalty,
                       is_missing(decay) ? "" : fmt::format(" and decay {:g}", decay),
                       equation.seconds);
  }
  const double chains = equation.number("chains"), agreed = equation.number("agreed");
  if (equation.number("proven") == 1) text += ", proven the lowest";
  if (chains > 1) text += fmt::format(", reached by {} of {} chains", agreed, chains);
  text += fmt::format("; {:.0f} subsets scored in {:.2g} s.\n", equation.number("evaluations"),
                      equation.seconds);
  if (chains > 1 && agreed == 1 && equation.number("cut_short") == 0) {
    text += "One chain alone is weak evidence: a longer search may find better.\n";
  }
  return text;
}

std::string in_full(const SelectedEquation& equation) {
  const Question& question = *equation.question;
  const Target& target = question.target;
  const Row origin = question.schedule.last;
  const Transform transform =
      target.is_automatic(target.series)
          ? TransformChoice(target.panel, target.series, question.treatment).at(origin)
          : question.transform();
  return fmt::format(
      "{}{} at horizon {}, by {}: {} of {}, on {}{}\n\n{}\n{}{}", question.name(),
      transform == Transform::none ? "" : " (" + name_of(transform) + ")", equation.horizon,
      equation.model->label, count(equation.chosen()) - equation.kept,
      plural(count(equation.terms) - equation.kept, "candidate"), plural(equation.rows, "row"),
      question.target.panel.calendar.is_dated() ? "" : " without dates", variables_of(equation),
      evidence_of(equation), runners_up_of(equation));
}

std::string in_brief(std::span<const SelectedEquation> equations) {
  TextTable table(
      {{"target", kLeft}, {"model", kLeft}, {"horizon"}, {"n"}, {"k"}, {"criterion"}, {"agreed"}});
  for (const SelectedEquation& equation : equations.first(std::min(count(equations), kMostLines))) {
    const double chains = equation.number("chains");
    table.add_row({shorten(equation.question->name(), 30), shorten(equation.model->label, 45),
                   std::to_string(equation.horizon), std::to_string(equation.rows),
                   std::to_string(equation.chosen().size()),
                   shown(equation.number("criterion"), "{:.2f}"),
                   chains > 1 ? fmt::format("{} of {}", equation.number("agreed"), chains) : "-"});
  }
  return table.text() + fmt::format("\nselection.csv has the variables of all {}.\n",
                                    plural(count(equations), "equation"));
}

}  // namespace

std::string summarise(const SelectRun& run) {
  if (count(run.equations) > kMostInFull) return in_brief(run.equations);
  std::vector<std::string> blocks;
  blocks.reserve(run.equations.size());
  for (const SelectedEquation& equation : run.equations) blocks.push_back(in_full(equation));
  return join(blocks, "\n");
}

}  // namespace aggcast
