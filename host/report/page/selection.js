// A heat map of the variables that a model selected, by origin or in a forecast by horizon.

/** Undoes [value, repeats, value, repeats, ...]. */
const expanded = (runs) =>
    runs.flatMap((value, at) => (at % 2 ? [] : Array(runs[at + 1]).fill(value)));

/** Draws equal neighbours as one rectangle. */
function heatRow(root, colours, edge, top, height) {
  for (let first = 0, end = 1; first < colours.length; first = end++) {
    while (colours[end] === colours[first]) ++end;
    const cell = root.append("rect").attr("x", edge(first)).attr("width", edge(end) - edge(first));
    cell.attr("y", top).attr("height", height).attr("fill", colours[first]);
  }
}

function selection({target, k, among}) {
  const ROW = 16;
  const model = among(target.selections)?.model;
  const distance = (map) => Math.abs(map.step - target.steps[k]);
  const maps = target.selections.filter((each) => each.model === model);
  const [map] = maps.sort((a, b) => distance(a) - distance(b));
  if (!map) return;
  const fitted = expanded(map.fitted);
  // A map of several equations counts those that hold a variable, and a map of one counts its lags.
  const countsLags = map.equations === 1;
  const lines = map.lines.map(({name, chosen}) => {
    const counts = expanded(chosen);
    const fits = d3.sum(counts, (count, column) => Math.min(count, fitted[column]));
    const depths = counts.map((count, column) => count / fitted[column]);
    return {name: name ?? "(its own past)", depths, share: fits / d3.sum(fitted)};
  });
  lines.sort((a, b) => b.share - a.share);
  const most = d3.max(lines, (line) => d3.max(line.depths));
  const shade = d3.interpolateRgb("#d3e3f3", "#154f8b");
  const colourOf = (depth) => (depth > 0 ? shade(depth / most) : depth === 0 ? "#f6f7f9" : GREY);
  const depthName = (depth) => {
    if (!(depth > 0)) return depth === 0 ? "Not selected" : "No fit";
    return countsLags ? plural(depth, "lag") : `In ${percent(depth)} of equations`;
  };
  const columnName = (column) =>
      (isBacktest ? dateName(target.firstOrigin + column) : ahead(target.steps[column]));

  const across = isBacktest ? `${ahead(map.step)}, at each origin` : `by ${periodName}s ahead`;
  const subtitle = `The variables of ${model}, ${across}`;
  const root = section("selection", "What the model selected", subtitle);
  const depths = [...new Set(lines.flatMap((line) => line.depths))]
                     .filter((depth) => depth > 0)
                     .sort(d3.descending);
  const keys = new Set(
      [most, depths[depths.length >> 1], depths.at(-1), 0, ...(fitted.includes(0) ? [NaN] : [])]);
  legend(root, [...keys].map((depth) => ({name: depthName(depth), colour: colourOf(depth)})));
  const bottom = lines.length * ROW;
  const svg = drawing(root, subtitle, WIDTH, bottom + 26);
  const left = 16 + 7 * Math.min(d3.max(lines, (line) => line.name.length), 30);
  const edge = d3.scaleLinear([0, fitted.length], [left, WIDTH - 48]);
  const marks = svg.append("g").attr("class", "marks heat");
  lines.forEach((line, rank) => {
    heatRow(marks, line.depths.map(colourOf), edge, rank * ROW, ROW - 2);
    nameAt(svg, left - 8, rank * ROW + 11, shorten(line.name, 30));
    nameAt(svg, WIDTH - 2, rank * ROW + 11, percent(line.share));
  });
  const first = isBacktest ? target.firstOrigin : 0;
  const x = d3.scaleLinear([first - 0.5, first + fitted.length - 0.5], edge.range());
  const ticks = d3.range(0, fitted.length, Math.ceil(fitted.length / 24));
  const axis = isBacktest ? timeAxis(x) :
                            d3.axisBottom(x).tickValues(ticks).tickFormat((at) => target.steps[at]);
  svg.append("g")
      .attr("class", "axis")
      .attr("transform", `translate(0,${bottom})`)
      .call(axis.tickSizeOuter(0));

  tooltip(svg, (event) => {
    const point = pointIn(svg, event);
    const within = (place, count) => Math.min(Math.max(Math.floor(place), 0), count - 1);
    const column = within(edge.invert(point.x), fitted.length);
    const line = lines[within(point.y / ROW, lines.length)];
    const value = depthName(line.depths[column]);
    return {title: columnName(column), lines: [{name: line.name, value}]};
  });
  caption(
      root,
      "On the right is the share of all fits that held any lag of the variable.",
      !countsLags && `The model has ${map.equations} equations that select.`,
      map.variables > lines.length &&
          `These are the top ${lines.length} of the ${map.variables} variables in selection.csv.`,
  );
}
