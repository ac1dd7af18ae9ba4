// Turns what the reader has chosen into the page, which is drawn afresh at each choice.

const OF_BACKTEST = [scoreTable, originPaths, backtestFan, coverageTable, losses];
const OF_FORECAST = [forecastFan, forecastTable, revisions];
const SECTIONS = [
  headline,
  ...(isBacktest ? OF_BACKTEST : OF_FORECAST),
  contributions,
  selection,
  groupingTree,
  data,
  weightsOverTime,
  warnings,
  record,
];

/** `state`, with a default for whatever is not chosen or does not apply. */
function currentChoice() {
  const target = run.targets.find(({name}) => name === state.target) ?? run.targets[0];
  const viewIn = (measure) => target.views.find(
      (view) => view.measure === measure && view.paths.some(({values}) => values.some(isKnown)));
  const view = target.views.find(({measure}) => measure === state.measure) ?? viewIn("yoy") ??
      target.views[0];
  const preferred = [state.model, ...(view.scores?.ranking ?? ["auto"])];
  /** The first of `items` that is of the chosen model, or else of the best that has any. */
  const among = (items) =>
      preferred.map((label) => items.find(({model}) => model === label)).find(Boolean) ?? items[0];
  /** The same in the chosen scenario, and the scenarios that its model has. */
  const inScenario = (items) => {
    const label = among(items)?.model;
    const own = items.filter(({model}) => model === label);
    const scenarios = own.map(({scenario}) => scenario);
    return [own[scenarios.indexOf(state.scenario)] ?? own[0], scenarios];
  };
  const asked = target.steps.indexOf(state.step);
  const usual = isBacktest ? 0 : target.steps.length - 1;
  return {
    target,
    view,
    among,
    inScenario,
    path: among(view.paths.filter(isBase)),
    k: asked >= 0 ? asked : usual,
    format: formatOf(target, view),
  };
}

function selectors({target, view, path, k}) {
  const root = d3.select("nav").text("");
  const unitOf = (measure) => unitName(target.views.find((each) => each.measure === measure));
  const labels = isBacktest ? inScoreOrder(view) : run.models.map(({label}) => label);
  selector(root, "target", "Target", run.targets.map(({name}) => name), target.name);
  selector(
      root, "measure", "Measure", target.views.map(({measure}) => measure), view.measure, unitOf);
  selector(root, "model", "Model", labels, path.model);
  selector(root, "step", "Horizon", target.steps, target.steps[k], ahead);
}

const controls = () => d3.selectAll("select, input, button").nodes();

function choose(change) {
  // A branch belongs to one tree.
  if (["target", "tree", "model"].some((key) => key in change)) state.branch = undefined;
  Object.assign(state, change);
  const [focused, top] = [controls().indexOf(document.activeElement), scrollY];
  const choice = currentChoice();
  d3.select("#tooltip").attr("hidden", "");
  d3.select("main").text("");
  selectors(choice);
  for (const draw of SECTIONS) draw(choice);
  scrollTo(0, top);
  controls()[focused]?.focus({preventScroll: true});
}

choose({});
