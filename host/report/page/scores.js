// The tables of a backtest: accuracy by horizon, and the coverage of intervals.

/** Blue below 0 and orange above it, and no darker beyond 1 either way. */
function tint(strength) {
  if (!isKnown(strength)) return null;
  return d3.interpolateRgb(
      "#fff", strength < 0 ? "#a5c8eb" : "#f3c29a")(Math.min(Math.abs(strength), 1));
}

/** The labels: benchmarks first, and then from the most accurate. */
function inScoreOrder(view) {
  const benchmarks = run.models.map((model) => run.models[model.benchmark].label);
  return [...new Set(
      [...benchmarks, ...view.scores.ranking, ...run.models.map((model) => model.label)])];
}

const placeOf = (label) => run.models.findIndex((model) => model.label === label);

function horizonTable(root, {target, view}) {
  const steps = view.scores.shown.map((k) => target.steps[k]);
  return table(
      root, [`${capital(periodName)}s ahead`, ...steps],
      `figures horizons ${steps.length > 8 ? "dense" : ""}`);
}

function scoreTable(choice) {
  const {target, view, path} = choice;
  const {unit, shown, models} = view.scores;
  const subtitle = run.models.length > 1 ?
      `The benchmark’s ${unit}, and each model’s ratio to it. Blue is better, orange worse.` :
      `The model’s ${unit}`;
  const root = section("scores", "Accuracy by horizon", subtitle);
  const body = horizonTable(root, choice);
  const labels = shownModels(root, inScoreOrder(view), path.model);
  const hasOneBenchmark = new Set(run.models.map((model) => model.benchmark)).size === 1;
  for (const label of labels) {
    const {benchmark} = run.models[placeOf(label)];
    const score = models[placeOf(label)];
    const isBenchmark = benchmark === placeOf(label);
    const [size, ratio] =
        [formatFor(score.size), (value) => formatFor([value > 999 ? value : 1], 4)(value)];
    const row = modelRow(body, label, path.model).classed("benchmark", isBenchmark);
    const against = hasOneBenchmark ? "" : `/ ${shorten(run.models[benchmark].label, 24)}`;
    row.select("th").append("small").text(isBenchmark ? unit : against);
    for (const k of shown) {
      const cell = row.append("td");
      cell.append("span").text(isBenchmark ? size(score.size[k]) : ratio(score.ratio[k]));
      cell.append("sup").text(score.marks[k]);
      cell.style("background", tint(Math.log(score.ratio[k] ?? NaN) / 0.5));
      tooltip(
          cell, () => ({
                  title: `${label}, ${ahead(target.steps[k])}`,
                  lines: [
                    {name: unit, value: size(score.size[k])},
                    {name: `Ratio to ${run.models[benchmark].label}`, value: ratio(score.ratio[k])},
                    {name: "Mean of outcome less forecast", value: size(score.bias[k])},
                    {name: "Forecasts scored", value: score.n[k]},
                  ],
                }));
    }
  }
  const counts = shown.map((k) => models[run.models[0].benchmark].n[k]);
  tableRow(body, "Forecasts scored", counts).attr("class", "count").selectAll("td").append("sup");
  caption(
      root,
      `${unit} is the ${unit === "RMSE" ? "root mean squared" : "mean absolute"} error` +
          `${isPercent(view) ? ", in percentage points" : ""}.`,
      run.models.length > 1 && run.legend,
      labels.length < models.length &&
          `${labels.length} of the ${models.length} models are shown, from the best.`,
      shown.length < target.steps.length && `scores.csv has all ${target.steps.length} horizons.`,
  );
}

function coverageTable(choice) {
  const {view, path} = choice;
  const {shown, models} = view.scores;
  const {coverage} = models[placeOf(path.model)];
  if (!coverage.some(({shares}) => shares.some(isKnown))) return;
  const subtitle = `The share of outcomes inside the intervals of ${path.model}`;
  const root = section("coverage", "Did the intervals hold?", subtitle);
  const body = horizonTable(root, choice);
  for (const {level, shares} of coverage) {
    const row = tableRow(body, `${level}\u00a0% interval`);
    for (const k of shown) {
      const shortfall = level / 100 - (shares[k] ?? NaN);
      row.append("td").text(percent(shares[k])).style("background", tint(shortfall / 0.3));
    }
  }
  caption(root, "Orange intervals were too narrow, and blue ones wider than they had to be.");
}
