// A chart over time. It is SVG with a view box, so it scales to the screen and to paper.

const WIDTH = 800;

function drawing(root, label, width, height) {
  const svg = root.append("svg").attr("viewBox", `0 0 ${width} ${height}`);
  return svg.attr("role", "img").attr("aria-label", label);
}

/** A row's name, which ends at `x`. */
function nameAt(svg, x, y, text) {
  return svg.append("text").attr("class", "name").attr("x", x).attr("y", y).text(text);
}

/** Where the pointer is, in the units of the view box. */
function pointIn(svg, event) {
  return new DOMPoint(event.clientX, event.clientY)
      .matrixTransform(svg.node().getScreenCTM().inverse());
}

/** Ticks at the starts of years, or of periods if the span is short. */
function timeAxis(x) {
  const [first, last] = x.domain();
  const room = (x.range()[1] - x.range()[0]) / 68;
  const inYear = {1: [], 4: [1, 2], 12: [1, 3, 6]}[run.perYear];
  const years = [1, 2, 5, 10, 20, 25, 50, 100, 500].map((count) => count * run.perYear);
  const gap = [...inYear, ...years].find((each) => (last - first) / each <= room) ?? years.at(-1);
  const isTick = (row) => (yearOf(row) * run.perYear + seasonOf(row)) % gap === 0;
  return d3.axisBottom(x)
      .tickValues(rowsFrom(Math.ceil(first), Math.floor(last)).filter(isTick))
      .tickFormat(gap < run.perYear ? dateName : yearOf)
      .tickSizeOuter(0);
}

class Chart {
  /** It spans the rows from `first` to `last`, and holds every one of `values`. */
  constructor(root, label, [first, last], values, {width = WIDTH, height = 240} = {}) {
    let [low = 0, high = 1] = d3.extent(values.filter(isKnown));
    if (low === high) [low, high] = [low - 1, high + 1];
    const ticks = height < 200 ? 3 : 6;
    this.span = [first, last];
    this.y = d3.scaleLinear([low, high], [height - 24, 10]).nice(ticks);
    const isExtreme = Math.max(-low, high) >= 1e9 || high - low < 1e-6;
    const tickFormat = this.y.tickFormat(ticks, isExtreme ? "~e" : ",f");
    const tickName = (value) => tickFormat(value).replace(/^-/, "−");
    const left = 12 + 7 * d3.max(this.y.ticks(ticks), (value) => tickName(value).length);
    this.x = d3.scaleLinear([first - 0.5, last + 0.5], [left, width - 24]);

    this.svg = drawing(root, label, width, height);
    this.back = this.svg.append("g");
    const grid = this.svg.append("g").attr("class", "grid").attr("transform", `translate(${left})`);
    const valueAxis = d3.axisLeft(this.y).ticks(ticks).tickFormat(tickName).tickPadding(6);
    grid.call(valueAxis.tickSize(left + 24 - width));
    grid.selectAll(".tick").classed("zero", (value) => value === 0);
    const dates = this.svg.append("g").attr("class", "axis");
    dates.attr("transform", `translate(0,${height - 24})`).call(timeAxis(this.x));
    // An inner drawing cuts off the lines that were not asked to fit.
    this.marks = this.svg.append("svg").attr("class", "marks").attr("height", height - 22);
  }

  /** Whether every value lies on the chart. */
  holds(values) {
    const [low, high] = this.y.domain();
    return values.every((value) => !isKnown(value) || (low <= value && value <= high));
  }

  /** `points` are [row, value]. One that has no neighbour shows as a dot. */
  pathOf(points) {
    const shape = d3.line().defined(([, value]) => isKnown(value));
    return shape.x(([row]) => this.x(row).toFixed(1)).y(([, y]) => this.y(y).toFixed(1))(points);
  }

  line(points, colour, width = 2) {
    const path = this.marks.append("path").attr("class", "line").attr("d", this.pathOf(points));
    return path.attr("stroke", colour).attr("stroke-width", width);
  }

  /** `points` are [row, low, high]. */
  area(points, colour) {
    const shape = d3.area().defined(([, low, high]) => isKnown(low) && isKnown(high));
    shape.x(([row]) => this.x(row).toFixed(1));
    shape.y0(([, low]) => this.y(low).toFixed(1)).y1(([, , high]) => this.y(high).toFixed(1));
    const path = this.marks.append("path").attr("class", "area").attr("d", shape(points));
    return path.attr("fill", colour);
  }

  dot([row, value], colour, radius = 3.5) {
    if (!isKnown(value)) return;
    const circle = this.marks.append("circle").attr("cx", this.x(row)).attr("cy", this.y(value));
    circle.attr("r", radius).attr("fill", colour);
  }

  /** Tints what follows `row`. */
  forecastAfter(row) {
    const [left, right] = [this.x(row), this.x.range()[1]];
    const [bottom, top] = this.y.range();
    const tint = this.back.append("rect").attr("class", "future").attr("x", left).attr("y", top);
    tint.attr("width", right - left).attr("height", bottom - top);
    if (right - left < 60) return;
    const label = this.back.append("text").attr("class", "note").text("Forecast");
    label.attr("x", left + 6).attr("y", top - 2).attr("dy", 16);
  }

  /** `linesAt(row)` gives the tooltip's lines. */
  explain(linesAt) {
    const [bottom, top] = this.y.range();
    const cursor = this.svg.append("path").attr("class", "cursor");
    tooltip(this.svg, (event) => {
      const nearest = Math.round(this.x.invert(pointIn(this.svg, event).x));
      const row = Math.min(Math.max(nearest, this.span[0]), this.span[1]);
      cursor.attr("d", `M${this.x(row)},${top}V${bottom}`);
      return {title: dateName(row), lines: linesAt(row).filter((line) => line.value !== "–")};
    });
  }
}

const pointsOf = (series, first, last) =>
    rowsFrom(first, last).map((row) => [row, valueAt(series, row)]);
const valuesOf = (points) => points.flatMap((point) => point.slice(1));
const pointAt = (points, row) => points.find((point) => point[0] === row) ?? [];
