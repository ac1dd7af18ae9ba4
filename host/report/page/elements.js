// Sections, legends, tables and controls. Names come from people's files, so they enter the page
// as text alone. The page's security policy refuses any other way.

const INK = "#1c2733";
const BLUE = "#1f6fbf";
const ORANGE = "#c8570a";
const GREY = "#b9c0c8";
// Paul Tol's muted scheme, which colour-blind readers can tell apart.
const PALETTE = "332288 88ccee cc6677 ddcc77 117733 44aa99 882255 999933 aa4499".split(" ").map(
    (digits) => `#${digits}`);

/** What the reader has chosen. `choose` in main.js changes it. */
const state = {};

function section(id, title, subtitle) {
  const root = d3.select("main").append("section").attr("id", id);
  root.append("h2").text(title);
  if (subtitle) root.append("p").attr("class", "subtitle").text(subtitle);
  return root;
}

/** Those of `sentences` that are false are left out. */
function caption(root, ...sentences) {
  root.append("p").attr("class", "caption").text(sentences.filter(Boolean).join(" "));
}

function swatch(root, {colour, shape = "box"}) {
  root.append("i").attr("class", shape).style("color", colour ?? "transparent");
}

/** Each key has a `name`, a `colour`, and may have a `shape`: box, line or dashed. */
function legend(root, keys) {
  const list = root.append("ul").attr("class", "legend");
  for (const key of keys) {
    const item = list.append("li").attr("title", key.name);
    swatch(item, key);
    item.append("span").text(shorten(key.name, 48));
  }
}

/** Returns the body, to which `tableRow` adds. */
function table(root, headings, kind = "figures") {
  const element = root.append("div").attr("class", "scroll").append("table").attr("class", kind);
  const head = element.append("thead").append("tr");
  for (const heading of headings) head.append("th").attr("scope", "col").text(heading);
  return element.append("tbody");
}

function tableRow(body, name, cells = []) {
  const row = body.append("tr");
  row.append("th").attr("scope", "row").text(name);
  for (const cell of cells) row.append("td").text(cell);
  return row;
}

/** A row that chooses its model when it is clicked. */
function modelRow(body, label, chosen) {
  return tableRow(body, label)
      .attr("class", label === chosen ? "model chosen" : "model")
      .on("click", () => choose({model: label}));
}

/** The first of many models and the chosen one, with a button for the rest. */
function shownModels(root, labels, chosen) {
  const MOST = 12;
  if (labels.length <= MOST + 3) return labels;
  const text = state.allModels ? "Show fewer" : `Show all ${labels.length} models`;
  button(root, text, {allModels: !state.allModels});
  return labels.filter((label, rank) => state.allModels || rank < MOST || label === chosen);
}

function button(root, text, change) {
  root.append("button").text(text).on("click", () => choose(change));
}

/** Sets `state[key]` to one of `values`. It is left out if there is nothing to choose. */
function selector(root, key, label, values, chosen, nameOf = (value) => value) {
  if (values.length < 2) return;
  const select = root.append("label").text(label).append("select").attr("name", key);
  for (const value of values) select.append("option").text(shorten(nameOf(value), 60));
  select.property("selectedIndex", values.indexOf(chosen));
  select.on("change", () => choose({[key]: values[select.property("selectedIndex")]}));
}

/** A search box that sets `state.part` to one of `names`. */
function partFinder(root, id, names) {
  const input = root.append("label").text("Find a component").append("input");
  input.attr("type", "search").attr("list", id);
  input.property("value", state.part ?? "").on("change", () => {
    const typed = input.property("value");
    const holds = (name) => typed !== "" && name.toLowerCase().includes(typed.toLowerCase());
    choose({part: names.includes(typed) ? typed : names.find(holds)});
  });
  const list = root.append("datalist").attr("id", id);
  for (const name of names) list.append("option").attr("value", name);
}

/** `describe(event)` gives a `title` and `lines`, each with a `name`, `value` and `colour`. */
function tooltip(element, describe) {
  const box = d3.select("#tooltip");
  element.node().addEventListener("pointermove", (event) => {
    const {title, lines} = describe(event);
    box.text("").attr("hidden", null).append("strong").text(title);
    for (const line of lines) {
      const item = box.append("div");
      if (lines.some((each) => each.colour)) swatch(item, line);
      item.append("span").text(line.name);
      item.append("b").text(line.value);
    }
    const {offsetWidth: width, offsetHeight: height} = box.node();
    const fitsRight = event.clientX + width + 40 < innerWidth;
    box.style("left", `${Math.max(event.clientX + (fitsRight ? 16 : -16 - width), 0)}px`);
    box.style("top", `${Math.max(Math.min(event.clientY + 12, innerHeight - height - 8), 0)}px`);
  });
  element.node().addEventListener("pointerleave", () => box.attr("hidden", ""));
}
