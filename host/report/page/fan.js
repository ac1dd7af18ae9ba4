// Forecasts with their intervals: from the last origin, or in a backtest at one horizon.

/** `pointsIn(grid)` picks the chart's [row, value] from a grid of origins and horizons. */
function bandsOf(path, pointsIn) {
  const widestFirst = [...path.bands].sort((left, right) => right.level - left.level);
  return widestFirst
      .map((band, rank) => {
        const upper = pointsIn(band.upper);
        return {
          name: `${band.level}\u00a0% interval`,
          colour:
              d3.interpolateRgb("#dbe7f4", "#7fa9d4")(rank / Math.max(widestFirst.length - 0.4, 1)),
          points: pointsIn(band.lower).map(([row, low], place) => [row, low, upper[place][1]]),
        };
      })
      .filter((band) => band.points.slice(1).some(([, low]) => isKnown(low)));
}

/** Each of `lines` has a `name`, `colour`, `shape` and `points`. `others` are points alone. */
function drawFan(root, label, lines, bands, others, format) {
  const otherKey = others.length > 0 ? [{name: "Other models", colour: GREY, shape: "line"}] : [];
  legend(root, [...lines, ...[...bands].reverse(), ...otherKey]);
  const points = [...lines, ...bands].flatMap((each) => each.points);
  // One wild model must not flatten the chart.
  const [low, high] = d3.extent(valuesOf(points).filter(isKnown));
  const isNear = (value) => Math.abs(value - (low + high) / 2) <= high - low;
  const values = [low, high, ...others.flatMap(valuesOf).filter(isNear)];
  const chart = new Chart(
      root, label, d3.extent(points, ([row]) => row), values, {height: isBacktest ? 240 : 320});
  for (const band of bands) chart.area(band.points, band.colour);
  for (const other of others) chart.line(other, "#6b7580", 0.9).attr("opacity", 0.75);
  for (const line of lines)
    chart.line(line.points, line.colour, isBacktest ? 1.6 : 2.2).classed(line.shape, true);

  const lineAt = (row, line) => ({...line, value: format(pointAt(line.points, row)[1])});
  const bandAt = (row, band) => {
    const [, lower, upper] = pointAt(band.points, row);
    return {...band, value: lower < upper ? `${format(lower)} to ${format(upper)}` : "–"};
  };
  chart.explain((row) => {
    return [...lines.map((line) => lineAt(row, line)), ...bands.map((band) => bandAt(row, band))];
  });
  return chart;
}

const outcomeLine = (view, first, last) => ({
  name: "Outcome",
  colour: INK,
  shape: "line",
  points: pointsOf(view.outcome, first, last),
});

function forecastFan({target, view, path, k, format}) {
  const origin = target.lastOrigin;
  const pointsIn = (values) => [
      [origin, valueAt(view.outcome, origin)],
      ...target.steps.map((step, at) => [origin + step, values[at]]),
  ];
  const history = Math.max(3 * run.perYear, 2 * target.steps.at(-1), 12);
  const first = Math.min(Math.max(origin - history, view.outcome.first), origin);
  const scenarios = view.paths.filter((each) => each.model === path.model && !isBase(each));
  const lines = [
    outcomeLine(view, first, origin + target.steps.at(-1)),
    {name: path.model, colour: BLUE, shape: "line", points: pointsIn(path.values)},
    ...scenarios.map((each, rank) => ({
                       name: `Scenario ${each.scenario}`,
                       colour: [ORANGE, ...PALETTE.slice(4)][rank % 6],
                       shape: "dashed",
                       points: pointsIn(each.values),
                     })),
  ];
  const others = view.paths.filter((each) => isBase(each) && each !== path)
                     .map((each) => pointsIn(each.values));
  const bands = bandsOf(path, pointsIn);

  const root = section("fan", "The outlook", `${target.name}, ${unitName(view)}`);
  const chart = drawFan(root, "Fan chart", lines, bands, others, format);
  chart.forecastAfter(origin);
  chart.dot([origin + target.steps[k], path.values[k]], BLUE);
  caption(
      root,
      bands.length > 0 ?
          "If errors are like past ones, each band holds the outcome with the stated chance." :
          "This forecast has no intervals.",
      !chart.holds(others.flatMap(valuesOf)) && "Some of the other models leave the chart.",
  );
}

function forecastTable({target, view, path, k, format}) {
  if (view.paths.length < 2 && path.bands.length === 0) return;
  const last = target.steps.length - 1;
  const spread = d3.range(6).map((place) => Math.round((place * last) / 5));
  const shown = [...new Set([...spread, k])].sort(d3.ascending);
  const root = section("forecasts", "The figures", `${target.name}, ${unitName(view)}`);
  const dates = shown.map((at) => dateName(target.lastOrigin + target.steps[at]));
  const body = table(root, ["Model", ...dates]);
  const all = run.models.map((model) => model.label);
  const labels = shownModels(root, all, path.model);
  for (const each of view.paths.filter(({model}) => labels.includes(model))) {
    const row = isBase(each) ? modelRow(body, each.model, path.model) :
                               tableRow(body, `scenario ${each.scenario}`).attr("class", "detail");
    for (const at of shown) row.append("td").text(format(each.values[at]));
    for (const {level, lower, upper} of each === path ? path.bands : []) {
      const cells = shown.map(
          (at) => (isKnown(lower[at]) ? `${format(lower[at])} to ${format(upper[at])}` : "–"));
      tableRow(body, `${level}\u00a0% interval`, cells).attr("class", "detail");
    }
  }
  if (labels.length < all.length)
    caption(root, `${labels.length} of the ${all.length} models are shown.`);
}

/** The [row, value] of each origin at the horizon in place `k`. */
function atHorizon(target, grid, k) {
  const {firstOrigin, lastOrigin, steps} = target;
  const origins = rowsFrom(firstOrigin, lastOrigin);
  return origins.map((origin, place) => [origin + steps[k], grid[place * steps.length + k]]);
}

function backtestFan({target, view, path, k, format}) {
  const pointsIn = (grid) => atHorizon(target, grid, k);
  const lines = [
    {name: "Outcome", colour: INK, shape: "line", points: pointsIn(view.actual)},
    {name: path.model, colour: BLUE, shape: "line", points: pointsIn(path.values)},
  ];
  const bands = bandsOf(path, pointsIn);
  const title = `Forecasts ${ahead(target.steps[k])}, and what came`;
  const root = section("fan", title, `${target.name}, ${unitName(view)}`);
  drawFan(root, title, lines, bands, [], format);
  const banded = view.paths.filter((each) => each.bands.length > 0).length;
  caption(
      root,
      "A forecast stands at the date that it was for, so the gap between the lines is its error.",
      bands.length > 0 && "Each band should hold the outcome in the stated share of periods.",
      banded > 0 && path.bands.length === 0 &&
          `This page holds the intervals of the best ${banded} models only.`,
  );
}
