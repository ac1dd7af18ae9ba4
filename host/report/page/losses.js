// Each model's loss less its benchmark's, added up over time.

function cumulativeLoss({target, view, k}, label) {
  const gridOf = (name) => view.paths.find((path) => path.model === name).values;
  const benchmark = run.models[run.models[placeOf(label)].benchmark].label;
  const [ours, theirs] = [label, benchmark].map((name) => atHorizon(target, gridOf(name), k));
  const loss = run.loss === "squared" ? (error) => error * error : Math.abs;
  const points = [[target.firstOrigin + target.steps[k] - 1, 0]];
  let sum = 0;
  atHorizon(target, view.actual, k).forEach(([row, actual], place) => {
    const forecasts = [ours[place][1], theirs[place][1]];
    if (![actual, ...forecasts].every(isKnown)) return;
    sum += loss(actual - forecasts[0]) - loss(actual - forecasts[1]);
    points.push([row, sum]);
  });
  return points;
}

function losses(choice) {
  const MOST_NAMED = 6;
  const {target, view, path, k} = choice;
  const lines = inScoreOrder(view)
                    .filter((label) => run.models[placeOf(label)].benchmark !== placeOf(label))
                    .map((name) => ({name, shape: "line", points: cumulativeLoss(choice, name)}))
                    .filter((line) => line.points.length > 1);
  if (lines.length === 0) return;
  const named = lines.filter((line, rank) => rank < MOST_NAMED || line.name === path.model);
  const others = lines.filter((line) => !named.includes(line));
  const colours = [2, 4, 3, 6, 1, 7, 8].map((rank) => PALETTE[rank]);
  for (const line of named) line.colour = line.name === path.model ? BLUE : colours.shift();

  const subtitle = `Cumulative ${run.loss} error less the benchmark’s, ${ahead(target.steps[k])}`;
  const root = section("losses", "When the gains and losses came", subtitle);
  const otherKey = {name: plural(others.length, "other model"), colour: GREY, shape: "line"};
  legend(root, others.length > 0 ? [...named, otherKey] : named);
  const points = named.flatMap((line) => line.points);
  const chart = new Chart(root, subtitle, d3.extent(points, ([row]) => row), valuesOf(points));
  for (const line of others) chart.line(line.points, GREY, 0.8).attr("opacity", 0.7);
  for (const line of [...named].reverse()) {
    chart.line(line.points, line.colour, line.name === path.model ? 2.8 : 1.6);
  }
  const format = formatFor(valuesOf(points));
  chart.explain(
      (row) => named.map((line) => ({...line, value: format(pointAt(line.points, row)[1])})));
  caption(
      root,
      "A line falls while its model beats the benchmark. A steady slope is a lasting difference,",
      "and a step is a single episode.",
      !chart.holds(others.flatMap((line) => valuesOf(line.points))) &&
          "Some of the other models leave the chart.",
  );
}
