#include "host/evaluate/subject.hpp"

#include <algorithm>

namespace aggcast {

Subject subject_of(const Question& question) {
  const Transform transform = question.transform();
  const bool own_step_suffices = std::ranges::all_of(question.measures, [&](Measure measure) {
    return measure == Measure::transformed ||
           (measure == Measure::level && order_of(transform) == 0 &&
            question.target.panel.series[question.target.series].units == Units::level);
  });
  return {question.target, question.target.series, question.schedule,
          own_step_suffices ? std::optional(transform) : std::nullopt};
}

}  // namespace aggcast
