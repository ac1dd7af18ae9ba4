#include <algorithm>
#include <cmath>
#include <numeric>

#include "host/evaluate/contribution_table.hpp"
#include "host/report/html/sections.hpp"

namespace aggcast::html {
namespace {

// As many as there are colours that can be told apart.
constexpr int kMostLayers = 9;
constexpr int kLevelDigits = 8, kWeightDigits = 4;

using ByPart = std::vector<std::vector<double>>;

void add_mean_sizes(const ByPart& parts, double weight, std::vector<double>& sizes) {
  for (int part = 0; part < count(parts); ++part) {
    for (const double value : parts[part]) {
      if (!is_missing(value)) sizes[part] += weight * std::abs(value) / count(parts[part]);
    }
  }
}

std::vector<int> largest_first(std::span<const double> sizes) {
  std::vector<int> order(sizes.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](int part) { return std::pair(-sizes[part], part); });
  return order;
}

// The largest parts as layers of a stacked chart, and the sum of the others as one more.
class Layers {
 public:
  explicit Layers(std::span<const double> sizes)
      : order_(largest_first(sizes)),
        named_(count(sizes) > kMostLayers ? kMostLayers - 1 : count(sizes)) {}

  [[nodiscard]] Json parts() const { return Json::list(std::span(order_).first(named_)); }

  [[nodiscard]] Json of(const ByPart& parts, int digits) const {
    ByPart layers;
    for (int rank = 0; rank < count(order_); ++rank) {
      const std::vector<double>& values = parts[order_[rank]];
      if (rank <= named_) {
        layers.push_back(values);
      } else {
        std::ranges::transform(layers.back(), values, layers.back().begin(), std::plus());
      }
    }
    std::vector<Json> written;
    for (const std::vector<double>& layer : layers) written.push_back(Json::numbers(layer, digits));
    return written;
  }

 private:
  std::vector<int> order_;
  int named_;
};

// In per cent. A rule without weights has the parts' shares of their sum.
ByPart weights_of(const Aggregation& aggregation) {
  const Row rows = aggregation.panel().rows;
  ByPart parts(aggregation.parts().size(), std::vector<double>(rows, kMissing));
  for (Row row = 0; row < rows; ++row) {
    std::vector<double> weights = aggregation.weights(0, rows - 1, row).values;
    double sum = 1;
    if (!Aggregation::uses_weights(aggregation.rule())) {
      const std::vector<double> levels = aggregation.parts_in(row);
      for (int part = 0; part < count(weights); ++part) {
        if (weights[part] != 0) weights[part] *= levels[part];
      }
      sum = std::accumulate(weights.begin(), weights.end(), 0.0);
    }
    for (int part = 0; part < count(weights); ++part) parts[part][row] = 100 * weights[part] / sum;
  }
  return parts;
}

// The table has a row for each part and then the residual's, at each horizon.
ByPart forecast_parts(const Slice& path, int parts) {
  const std::vector<double> values = path.numbers("contribution");
  ByPart by_part(parts);
  for (int row = 0; row < count(values); ++row) {
    if (const int part = row % (parts + 1); part < parts) by_part[part].push_back(values[row]);
  }
  return by_part;
}

}  // namespace

Json data(const Question& question, int& budget) {
  const Target& target = question.target;
  const PanelData& panel = target.panel;
  const Json total = dated(panel.levels(target.series), kLevelDigits);
  if (!target.aggregation) {
    return Json::object({{"total", total}, {"parts", std::vector<Json>()}});
  }
  const Aggregation& aggregation = *target.aggregation;
  const ByPart weights = weights_of(aggregation);
  std::vector<double> sizes(weights.size());
  add_mean_sizes(weights, 1, sizes);
  std::vector<Json> parts(weights.size());
  for (const int part : largest_first(sizes)) {
    const SeriesId series = aggregation.parts()[part].series;
    const bool fits = budget >= panel.rows;
    if (fits) budget -= panel.rows;
    parts[part] =
        Json::object({{"name", panel.name(series)},
                      {"levels", fits ? dated(panel.levels(series), kLevelDigits) : Json()}});
  }
  const Layers layers(sizes);
  const std::string kind = Aggregation::uses_weights(aggregation.rule()) ? "weights" : "shares";
  return Json::object({{"total", total},
                       {"parts", parts},
                       {"weights", Json::object({{"kind", kind},
                                                 {"parts", layers.parts()},
                                                 {"layers", layers.of(weights, kWeightDigits)}})}});
}

Json contributions(const Slice& rows, const Question& question, Measure measure,
                   const Contributions& history, Command command) {
  if (!history.splits(measure, question.transform())) return {};
  const PanelData& panel = question.target.panel;
  const Schedule& schedule = question.schedule;
  const bool is_backtest = command == Command::backtest;
  const int periods = (is_backtest ? 8 : 3) * std::max(panel.calendar.periods_per_year(), 4);
  const Row last =
      std::min(panel.rows - 1, schedule.last + (is_backtest ? schedule.steps.back() : 0));
  const Row first = std::max(last - periods + 1, 0);

  const int parts = count(question.target.aggregation.value().parts());
  ByPart past(parts);
  const Measure past_measure = measure == Measure::horizon_mean ? Measure::transformed : measure;
  for (Row row = first; row <= last; ++row) {
    const Split split(history, question, past_measure, row, kMissing);
    for (int part = 0; part < parts; ++part) past[part].push_back(split.parts[part]);
  }

  struct Path {
    std::string model, scenario;
    ByPart parts;
  };
  std::vector<Path> paths;
  for (const auto& [model, of_model] : rows.split("model")) {
    for (const auto& [scenario, path] : of_model.split("scenario")) {
      paths.push_back({model, scenario, forecast_parts(path, parts)});
    }
  }
  std::vector<double> sizes(parts);
  add_mean_sizes(past, 1, sizes);
  for (const Path& path : paths) add_mean_sizes(path.parts, 1.0 / count(paths), sizes);
  const Layers layers(sizes);

  std::vector<Json> written;
  written.reserve(paths.size());
  for (const Path& path : paths) {
    written.push_back(Json::object({{"model", path.model},
                                    {"scenario", path.scenario},
                                    {"layers", layers.of(path.parts, kLevelDigits)}}));
  }
  return Json::object({{"parts", layers.parts()},
                       {"first", first},
                       {"layers", layers.of(past, kLevelDigits)},
                       {"paths", written}});
}

}  // namespace aggcast::html
