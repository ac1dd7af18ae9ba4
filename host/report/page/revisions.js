// What changed the forecast since an earlier run.

const CAUSES = {
  revised_data: "Revised data",
  new_data: "New data",
  weights: "Weights",
  estimation: "Re-estimation",
  settings: "Settings",
  judgement: "Judgement",
};

function revisions({target, view, inScenario}) {
  const [revised, scenarios] = inScenario(view.revisions);
  if (!revised) return;
  const rows = [...new Set(revised.causes.flatMap(({dates}) => dates))].sort(d3.ascending);
  const order = [...new Set([...Object.keys(CAUSES), ...revised.causes.map(({cause}) => cause)])];
  const layers = revised.causes.map(
      ({cause, dates, changes}) => ({
        name: CAUSES[cause] ?? cause,
        colour: PALETTE[order.indexOf(cause) % PALETTE.length],
        values: rows.map((row) => (dates.includes(row) ? changes[dates.indexOf(row)] : 0)),
      }));
  const totals = rows.map((_, place) => {
    const changes = layers.map((layer) => layer.values[place]);
    return changes.every(isKnown) ? d3.sum(changes) : null;
  });
  const subtitle = `Revision to ${target.name} (${unitName(view)}), in ${pointsName(view)}`;
  const root = section("revisions", "What changed since the earlier forecast", subtitle);
  selector(root, "scenario", "Scenario", scenarios, revised.scenario);
  const roundOff = 1e-11 * d3.max(view.outcome.values, Math.abs);
  const moving = layers.filter((layer) => layer.values.some((value) => Math.abs(value) > roundOff));
  if (moving.length === 0) {
    const answer = totals.every(isKnown) ? "zero" : "not known";
    caption(root, `The revision of ${revised.model} is ${answer}.`);
    return;
  }
  stackedBars(root, subtitle, rows, moving, {name: "Whole revision", values: totals});
  caption(
      root,
      `The causes sum to the revision of ${revised.model}.`,
      !isBase(revised) && `It assumes the scenario ${revised.scenario}.`,
      "At a date that has since been published, the revision is the earlier forecast’s error.",
      "revisions.csv splits each cause by component.",
  );
}
