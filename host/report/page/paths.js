// Each origin's forecast path over the outcome.

function originPaths({target, view, path, format}) {
  const MOST_PATHS = 150;
  const {steps, firstOrigin, lastOrigin} = target;
  const pathFrom = (origin) => [
      [origin, valueAt(view.outcome, origin)],
      ...steps.map(
          (step, k) => [origin + step, path.values[(origin - firstOrigin) * steps.length + k]]),
  ];
  const origins = rowsFrom(firstOrigin, lastOrigin);
  const gap = Math.ceil(origins.length / MOST_PATHS);
  const first = Math.max(firstOrigin - run.perYear, 0);
  const outcome = outcomeLine(view, first, lastOrigin + steps.at(-1));

  const root =
      section("paths", "The forecast from each origin", `${target.name}, ${unitName(view)}`);
  legend(root, [outcome, {name: path.model, colour: BLUE, shape: "line"}]);
  const values = [...valuesOf(outcome.points), ...path.values];
  const chart = new Chart(root, "Forecast paths", [first, lastOrigin + steps.at(-1)], values);
  chart.line(outcome.points, INK, 1.6);
  for (const origin of origins.filter((each) => (lastOrigin - each) % gap === 0)) {
    chart.line(pathFrom(origin), BLUE, 1).classed("hair", true).lower();
  }
  const pointed = chart.line([], ORANGE, 2.4).classed("pointed", true);
  chart.explain((row) => {
    const points = origins.includes(row) ? pathFrom(row) : [];
    pointed.attr("d", chart.pathOf(points));
    return [
      {...outcome, value: format(valueAt(view.outcome, row))},
      ...points.slice(1, 13).map(([date, value]) => ({
                                   name: `Forecast for ${dateName(date)}`,
                                   colour: ORANGE,
                                   shape: "line",
                                   value: format(value),
                                 })),
    ];
  });
  caption(
      root,
      "Each thin line leaves the outcome at an origin, and shows what the model expected then.",
      gap > 1 && `One origin in ${gap} is drawn.`,
  );
}
