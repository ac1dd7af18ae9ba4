// The run's figures, and how dates, numbers and units are written. A date is a row of the calendar.

const run = JSON.parse(document.getElementById("figures").textContent);
const isBacktest = run.command === "backtest";
const periodName = {
  1: "year",
  4: "quarter",
  12: "month"
}[run.perYear];
const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

const isKnown = Number.isFinite;
const isBase = (path) => path.scenario === "" || path.scenario === "base";
const yearOf = (row) => run.firstYear + Math.floor((run.firstSeason + row) / run.perYear);
const seasonOf = (row) => run.firstSeason + row - (yearOf(row) - run.firstYear) * run.perYear;
const valueAt = (series, row) => series.values[row - series.first] ?? null;
const lastRow = (series) => series.first + series.values.length - 1;
const rowsFrom = (first, last) => d3.range(first, last + 1);

function dateName(row) {
  if (run.perYear === 12) return `${MONTHS[seasonOf(row)]} ${yearOf(row)}`;
  return run.perYear === 4 ? `${yearOf(row)} Q${seasonOf(row) + 1}` : `${yearOf(row)}`;
}

const plural = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const ahead = (step) => `${plural(step, periodName)} ahead`;
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const percent = (share) => (isKnown(share) ? `${(100 * share).toFixed(0)}\u00a0%` : "–");

function shorten(text, most) {
  const letters = [...text];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : text;
}

/** A format with the same decimals for all, enough for `digits` significant ones in the largest. */
function formatFor(values, digits = 3) {
  const largest = d3.max(values, (value) => Math.abs(value ?? 0)) || 1;
  const exponent = Math.floor(Math.log10(largest));
  const isExtreme = exponent < -5 || exponent > 11;
  const format = d3.format(
      isExtreme ? `.${digits - 1}e` : `,.${Math.max(digits - 1 - exponent, 0)}f`,
  );
  return (value) => (isKnown(value) ? format(value).replace(/^-/, "−") : "–");
}

const TRANSFORMS = {
  "as given": "level, as given",
  log: "logarithm",
  diff: "change on the period before",
  diff2: "change in the change",
  logdiff: "log change on the period before",
  logdiff2: "change in the log change",
  popdiff: "change in the growth rate",
};

const unitName = (view) =>
    view.unit.replace(/^[^,]+/, (name) => TRANSFORMS[name] ?? name).replace("period", periodName);
const isPercent = (view) => view.unit.startsWith("%");
const pointsName = (view) => (isPercent(view) ? "percentage points" : "the same units");

/** How the view's values are written, going by their size around the origins. */
function formatOf(target, view) {
  const rows = rowsFrom(target.firstOrigin - run.perYear, target.lastOrigin);
  const values = rows.map((row) => valueAt(view.outcome, row));
  if (isPercent(view)) return formatFor([1]);
  return formatFor(values, /^(level|as given|log$)/.test(view.unit) ? 5 : 3);
}
