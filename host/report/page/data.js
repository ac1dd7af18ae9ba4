// The published series, and the components' weights.

function levelChart(root, name, series, colour, size) {
  const figure = root.append("figure");
  if (size.width) figure.append("figcaption").attr("title", name).text(name);
  if (!series || series.values.length === 0) {
    caption(figure, series ? "It has no values." : "To stay small, this page does not hold it.");
    return;
  }
  const span = [series.first, lastRow(series)];
  const chart = new Chart(figure, name, span, series.values, size);
  chart.line(pointsOf(series, ...span), colour, 1.4);
  const format = formatFor(series.values, 5);
  chart.explain((row) => [{name, value: format(valueAt(series, row))}]);
}

function data({target}) {
  const MOST_PARTS = 8;
  const {total, parts, weights} = target.data;
  if (!weights) {
    const root = section("data", "The data", `${target.name}, as published`);
    levelChart(root, target.name, total, INK, {height: 200});
    return;
  }
  const found = parts.filter(({name}) => name === state.part);
  const shown =
      [...new Set([...found, ...weights.parts.map((part) => parts[part])])].slice(0, MOST_PARTS);
  const which = shown.length < parts.length ? `${shown.length} of its ${parts.length} components` :
                                              "its components";
  const root = section("data", "The data", `${target.name} and ${which}, as published`);
  if (shown.length < parts.length) partFinder(root, "find-in-data", parts.map(({name}) => name));
  const grid = root.append("div").attr("class", "multiples");
  const size = {width: 270, height: 120};
  levelChart(grid, target.name, total, INK, size);
  for (const part of shown)
    levelChart(grid, part.name, part.levels, found.includes(part) ? ORANGE : BLUE, size);
  caption(
      root, "Each has its own scale.",
      shown.length < parts.length && "The largest components come first.");
}

function weightsOverTime(choice) {
  const {weights} = choice.target.data;
  if (!weights) return;
  const isWhole = (row) => weights.layers.every((layer) => isKnown(layer[row]));
  const span = d3.extent(d3.range(weights.layers[0].length).filter(isWhole));
  if (span[0] === undefined) return;
  const rows = rowsFrom(...span);
  const values =
      weights.layers.map((layer) => rows.map((row) => (isWhole(row) ? layer[row] : null)));
  const layers = partLayers(choice, weights.parts, values);
  // Among hundreds of components, the others would leave the largest no room.
  const rest = d3.mean(values[weights.parts.length] ?? []);
  const others = rest > 50 && layers.pop();

  const areGiven = weights.kind === "weights";
  const subtitle =
      areGiven ? `Weights in ${choice.target.name}, %` : "Shares of the components’ sum, %";
  const root = section("weights", "How much each component counts", subtitle);
  legend(root, layers);
  const spans = stacked(rows, layers);
  // Rounding must not push the axis past 100.
  const extent = spans.flatMap(valuesOf).map((value) => Math.abs(value - 100) < 0.1 ? 100 : value);
  const chart = new Chart(root, subtitle, span, extent);
  layers.forEach((layer, rank) => {
    // Each period fills its own width, so that a change of weights is a step.
    const steps = spans[rank].flatMap(
        ([row, ...ends]) => [-0.5, 0.5].map((side) => [row + side, ...(isWhole(row) ? ends : [])]),
    );
    chart.area(steps, layer.colour);
  });
  const format = formatFor([1]);
  chart.explain(
      (row) => layers.map((layer) => ({...layer, value: format(layer.values[row - span[0]])}))
                   .reverse());
  if (others)
    caption(root, `The ${others.name} are not drawn. They average ${percent(rest / 100)}.`);
}
