// The top of the page: the answer, in a sentence and a few figures.

function tile(root, label, value, note) {
  const box = root.append("div");
  box.append("span").text(label);
  box.append("b").text(value);
  box.append("span").text(note);
}

function forecastAnswer({target, view, path, k, format}, tiles) {
  const figure = (value) => format(value) + (isPercent(view) && isKnown(value) ? "\u00a0%" : "");
  const origin = target.lastOrigin;
  const date = dateName(origin + target.steps[k]);
  const [band] = path.bands;
  const interval = (at) => isKnown(band?.lower[at]) ?
      `${band.level}\u00a0% interval: ${format(band.lower[at])} to ${format(band.upper[at])}` :
      ahead(target.steps[at]);

  const latest = rowsFrom(0, origin).findLast((row) => isKnown(valueAt(view.outcome, row)));
  if (latest !== undefined) {
    tile(tiles, dateName(latest), figure(valueAt(view.outcome, latest)), "latest outcome");
  }
  for (const at of new Set([0, Math.floor(k / 2), k])) {
    tile(tiles, dateName(origin + target.steps[at]), figure(path.values[at]), interval(at));
  }

  const all = view.paths.filter(isBase).map((each) => each.values[k]).filter(isKnown);
  const scenarios = view.paths.filter((each) => each.model === path.model && !isBase(each));
  return [
    isKnown(path.values[k]) ? `The forecast for ${date} is ${figure(path.values[k])}` :
                              `${path.model} has no forecast for ${date}`,
    `It comes from the model ${path.model}, at the origin ${dateName(origin)}.`,
    all.length > 1 &&
        `The ${all.length} models range from ${figure(d3.min(all))} to ${figure(d3.max(all))}.`,
    ...scenarios.map((each) => `Scenario “${each.scenario}” gives ${figure(each.values[k])}.`),
  ];
}

function backtestAnswer({target, view, k: chosen}, tiles) {
  const {unit, shown, ranking, models} = view.scores;
  const design = `${run.models.length > 1 ? "Each model" : "It"} was fitted anew at ` +
      `each origin from ${dateName(target.firstOrigin)} to ${dateName(target.lastOrigin)}, on ` +
      `${run.window ? `the last ${plural(run.window, periodName)}` : "the data up to then"}.`;
  if (ranking.length === 0) return ["The models cannot be ranked against the benchmark", design];

  const best = run.models.findIndex((model) => model.label === ranking[0]);
  const {label, benchmark} = run.models[best];
  const {size, ratio, marks} = models[best];
  const format = formatFor(size);
  for (const k of new Set([0, size.length - 1])) {
    const note =
        benchmark === best ? shorten(label, 24) : `benchmark: ${format(models[benchmark].size[k])}`;
    tile(tiles, `${unit}, ${ahead(target.steps[k])}`, format(size[k]), note);
  }
  const origins = target.lastOrigin - target.firstOrigin + 1;
  tile(tiles, "Origins", origins, `at ${plural(target.steps.length, "horizon")}`);
  if (run.models.length === 1)
    return [
      `${label} had a typical error of ${format(size[0])}, ${ahead(target.steps[0])}`, design
    ];

  const inSet = (k) => models.filter((model) => model.marks[k].includes("+")).length;
  const tested = [chosen, ...shown].find(inSet);
  if (tested !== undefined) {
    const note = `models, ${ahead(target.steps[tested])}`;
    tile(tiles, "May be the best", `${inSet(tested)} of ${models.length}`, note);
  }
  if (benchmark === best)
    return [
      `No model was more accurate than the benchmark, ${label}`,
      "That is on average over horizons.", design
    ];

  const gain = 1 - Math.exp(d3.mean(ratio.filter(isKnown), Math.log));
  const clear = shown.filter((k) => ratio[k] < 1 && marks[k].includes("*")).length;
  const testsGains =
      !run.record.options.some((each) => each.name === "alternative" && each.values[0] === "worse");
  return [
    `${label} was the most accurate, with errors ` +
        `${gain < 0.005 ? "under 1\u00a0%" : percent(gain)} smaller than the benchmark’s`,
    `That is its ${unit} against that of ${run.models[benchmark].label}, averaged over horizons.`,
    testsGains &&
        `The gain is significant (10\u00a0% level) at ${clear || "none"} of the ` +
            `${plural(shown.length, "horizon")} below.`,
    design,
  ];
}

function headline(choice) {
  const root = d3.select("main").append("header");
  const kicker = root.append("p").attr("class", "kicker");
  kicker.append("b").text(run.command);
  kicker.append("span").text(`${choice.target.name}, ${unitName(choice.view)}`);
  const [title, lead] = [root.append("h1"), root.append("p").attr("class", "lead")];
  const answerOf = isBacktest ? backtestAnswer : forecastAnswer;
  const [answer, ...sentences] = answerOf(choice, root.append("div").attr("class", "tiles"));
  title.text(answer).classed("long", answer.length > 110);
  lead.text(sentences.filter(Boolean).join(" "));
  document.title = `${choice.target.name}: ${run.command}`;

  const notices = root.append("p").attr("class", "notices");
  if (run.warnings.length > 0) {
    const link = notices.append("a").attr("href", "#warnings");
    link.text(`These figures come with ${plural(run.warnings.length, "warning")}.`);
  }
  const views = d3.sum(run.targets, (target) => target.views.length);
  const all = run.allTargets * run.allMeasures;
  if (views === all) return;
  notices.append("span").text(
      `To stay small, this page holds the first ${views} of ${all} pairs of a target and a ` +
          "measure. The CSV files have them all.",
  );
}
