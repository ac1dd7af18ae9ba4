// The options by name, listed once for config.toml and run.json.
#pragma once

#include <aggcast/config.hpp>

namespace aggcast {

/// Calls `visit(name, member)` for each option of a Config, const or not, in the files' order.
template <class AnyConfig, class Visit>
void for_each_field(AnyConfig& config, Visit visit) {
  auto& options = config.options;
  visit("data", config.data);
  visit("where", config.read.where);
  visit("dates", config.read.dates);
  visit("decimal", config.read.decimal);
  visit("sheet", config.read.sheet);
  visit("vintages", config.read.vintages);
  visit("weights", config.read.weights);
  visit("aggregation", options.aggregation);
  visit("hierarchy", config.read.hierarchy);
  visit("define", options.define);
  visit("units", options.units);
  visit("from", options.from);
  visit("to", options.to);
  visit("target", options.target);
  visit("components", options.components);
  visit("predictors", options.predictors);
  visit("transform", options.transform);
  visit("frequency", options.frequency);
  visit("convert", options.convert);
  visit("lead", options.lead);
  visit("fill", options.fill);
  visit("seasonality", options.seasonality);
  visit("outliers", options.outliers);
  visit("break", options.breaks);
  visit("measure", options.measure);
  visit("preset", options.preset);
  visit("model", options.model);
  visit("horizons", options.horizons);
  visit("intervals", options.intervals);
  visit("assume", options.assume);
  visit("since", options.since);
  visit("first-origin", options.first_origin);
  visit("last-origin", options.last_origin);
  visit("window", options.window);
  visit("benchmark", options.benchmark);
  visit("loss", options.loss);
  visit("keep", options.keep);
  visit("time-limit", options.time_limit);
  visit("losses", options.losses);
  visit("period", options.period);
  visit("exclude", options.exclude);
  visit("test", options.test);
  visit("alternative", options.alternative);
  visit("small-sample", options.small_sample);
  visit("resamples", options.resamples);
  visit("bootstrap", options.bootstrap);
  visit("block", options.block);
  visit("statistic", options.statistic);
  visit("level", options.level);
  visit("summary", options.summary);
  visit("study", config.replicate.study);
  visit("runs", config.replicate.runs);
  visit("weight-process", config.replicate.weight_process);
  visit("seed", config.context.seed);
  visit("threads", config.context.threads);
  visit("device", config.context.device);
  visit("out", config.out);
}

}  // namespace aggcast
