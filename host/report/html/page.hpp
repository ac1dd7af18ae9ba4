// report.html: the files of host/report/page, with a run's figures as JSON.
#pragma once

#include <memory>

#include "host/evaluate/selection_maps.hpp"
#include "host/io/result_data.hpp"
#include "host/report/score_block.hpp"

namespace aggcast::html {

/// What the page needs besides a result's tables. Keeping it takes next to no work, so that only
/// those who ask for the page pay for it.
struct PageSource {
  Panel panel;  ///< What `setup` refers to.
  std::shared_ptr<const Setup> setup;
  std::vector<ScoreSheet> sheets;  ///< Those of the first `kMostReportedTargets` targets.
  std::vector<Marks> marks;        ///< Of the first sheets, which the summary has tested.
  std::vector<SelectionMap> selections;
  std::string cpu;  ///< The device that tests the other sheets.
};

std::string page(const PageSource& source, const ResultData& result);

}  // namespace aggcast::html
