// What each component added to the total, and adds to its forecast.

function contributions(choice) {
  const {target, view} = choice;
  const split = view.contributions;
  if (!split) return;
  const [future, scenarios] = choice.inScenario(split.paths);

  const rows = split.layers[0].map((_, place) => split.first + place);
  const totals = rows.map((row) => valueAt(view.outcome, row));
  if (future) {
    const isSame = (path) => path.model === future.model && path.scenario === future.scenario;
    rows.push(...target.steps.map((step) => target.lastOrigin + step));
    totals.push(...view.paths.find(isSame).values);
  }
  const values = split.layers.map((past, rank) => [...past, ...(future?.layers[rank] ?? [])]);
  // A period that lacks a part has no bar, since the rest would pass for the whole.
  const isWhole = rows.map((_, place) => values.every((layer) => isKnown(layer[place])));
  if (!isWhole.includes(true)) return;
  const start = isWhole.indexOf(true);
  for (const list of [rows, totals, isWhole, ...values]) list.splice(0, start);
  const whole = (layer) => layer.map((value, place) => (isWhole[place] ? value : null));
  const layers = partLayers(choice, split.parts, values.map(whole));

  const residuals =
      whole(totals.map((total, place) => (total ?? NaN) - d3.sum(values, (layer) => layer[place])));
  const largest = (list) => d3.max(list.filter(isKnown), Math.abs);
  const hasResidual = largest(residuals) > 0.01 * largest(totals);
  if (hasResidual) {
    const known = residuals.map((value) => (isKnown(value) ? value : null));
    layers.push({name: "Residual", colour: "#6b7580", values: known});
  }

  const subtitle = `Contributions to ${target.name} (${unitName(view)}), in ${pointsName(view)}`;
  const root = section("contributions", "What drives the total", subtitle);
  selector(root, "scenario", "Scenario", scenarios, future?.scenario);
  const chart = stackedBars(root, subtitle, rows, layers, {name: target.name, values: totals});
  if (future) chart.forecastAfter(target.lastOrigin + 0.5);
  caption(
      root,
      "Bars above zero push the total up, and bars below pull it down.",
      future && `The forecast is that of ${future.model}.`,
      future && !isBase(future) && `It assumes the scenario ${future.scenario}.`,
      !future &&
          (isBacktest ? "These are published figures." : "No model here forecasts the components."),
      hasResidual &&
          "The residual is what the components, put together by the rule, leave unexplained.",
      isWhole.includes(false) && "A period has no bar if a component is missing.",
  );
}
