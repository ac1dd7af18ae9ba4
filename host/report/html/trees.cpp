#include "host/report/html/sections.hpp"

namespace aggcast::html {

Json trees(const Slice& merges, const Slice& groups, const Calendar& calendar) {
  std::vector<Json> found;
  for (const auto& [by, of_tree] : merges.split("by")) {
    const auto origins = of_tree.split("origin");
    const auto& [origin, last] = origins.back();
    std::vector<Json> cuts;
    for (const auto& [model, chosen] :
         groups.where("origin", origin).where("by", by).split("model")) {
      cuts.push_back(Json::object(
          {{"model", model}, {"level", static_cast<int>(chosen.numbers("level")[0])}}));
    }
    found.push_back(Json::object({{"by", by},
                                  {"origin", row_of(calendar, origin)},
                                  {"left", Json::list(last.texts("left"))},
                                  {"right", Json::list(last.texts("right"))},
                                  {"heights", Json::numbers(last.numbers("height"), kShownDigits)},
                                  {"cuts", cuts}}));
  }
  return found;
}

}  // namespace aggcast::html
