// Stacked charts. A layer has a `name`, a `colour`, and `values` for each of the chart's rows.

/** A part has the same colour in the weights as in the contributions, if both name it. */
function partLayers({target, view}, parts, values) {
  const leading = view.contributions?.parts ?? [];
  const spare = PALETTE.filter((_, rank) => !parts.includes(leading[rank]));
  const others = target.data.parts.length - parts.length;
  return values.map((layer, rank) => {
    const part = parts[rank];
    if (part === undefined) return {name: `${others} others`, colour: GREY, values: layer};
    const colour = PALETTE[leading.indexOf(part)] ?? spare.shift();
    return {name: target.data.parts[part].name, colour, values: layer};
  });
}

/** For each layer, its [row, low, high] at each row. Negative values stack downwards. */
function stacked(rows, layers) {
  const stack = d3.stack().keys(layers).offset(d3.stackOffsetDiverging);
  return stack.value((place, layer) => layer.values[place] ?? 0)(d3.range(rows.length))
      .map((spans) => spans.map(([low, high], place) => [rows[place], low, high]));
}

/** Bars, with `total` (a `name` and `values`) as a line over them. Returns the chart. */
function stackedBars(root, label, rows, layers, total) {
  legend(root, [{name: total.name, colour: INK, shape: "line"}, ...layers]);
  const spans = stacked(rows, layers);
  const values = [0, ...spans.flatMap(valuesOf), ...total.values];
  const chart = new Chart(root, label, d3.extent(rows), values);
  const width = Math.min(0.8 * (chart.x(1) - chart.x(0)), 40);
  const bar = ([row, low, high]) => {
    const corner = `${(chart.x(row) - width / 2).toFixed(1)},${chart.y(low).toFixed(1)}`;
    return `M${corner}V${chart.y(high).toFixed(1)}h${width.toFixed(1)}V${chart.y(low).toFixed(1)}Z`;
  };
  layers.forEach((layer, rank) => {
    const path = chart.marks.append("path").attr("class", "bars").attr("fill", layer.colour);
    path.attr("d", spans[rank].map(bar).join(""));
  });
  const points = d3.zip(rows, total.values);
  chart.line(points, "#fff", 3.5).attr("opacity", 0.7);
  chart.line(points, INK, 1.8);
  if (rows.length < 30) points.forEach((point) => chart.dot(point, INK, 2.5));

  const format = formatFor(values, 4);
  chart.explain(
      (row) => [{...total, colour: INK, shape: "line"}, ...layers].map(
          (layer) => ({
            ...layer,
            value: format(layer.values[rows.indexOf(row)]),
          })),
  );
  return chart;
}
