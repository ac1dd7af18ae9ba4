// selection.csv and fits.csv: what the equations chose.
#pragma once

#include <string>
#include <vector>

#include <aggcast/table.hpp>

#include "host/evaluate/outcomes.hpp"

namespace aggcast {

/// One series' equation, within one model of one target.
struct EquationOf {
  const Question& question;
  const std::string& model;
  const Paths& paths;
  /// The name of the model that was fitted, with `#2` for the series' second of that name. Empty
  /// for what a strategy chose.
  std::string fit;
};

/// Appends `node` and all that it rests on, in the order of their inputs.
void add_equations(const Question& question, const std::string& model, Node node,
                   const Planner& plan, const Results& results, std::vector<EquationOf>& out);

Table selection_table(const PanelData& panel, std::span<const EquationOf> equations);
Table fits_table(const PanelData& panel, std::span<const EquationOf> equations);

}  // namespace aggcast
