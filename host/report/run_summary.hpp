// What a backtest and a forecast print.
#pragma once

#include <string>

#include "host/evaluate/contest_tests.hpp"
#include "host/evaluate/run.hpp"
#include "host/report/score_block.hpp"

namespace aggcast {

/// Such as `% on the year before`.
std::string unit_of(const Question& question, Measure measure);

/// Only the horizons that are shown are tested.
Marks marks_of(const ScoreSheet& sheet, const Tester& tester);
/// Those of the first sheets, which are the ones that the summary prints.
std::vector<Marks> printed_marks(const Setup& setup, const Run& run, const Tester& tester);

std::string summarise(const Setup& setup, const Run& run, std::span<const Marks> marks,
                      const TestSettings& settings);

}  // namespace aggcast
