// Runs inside a report, for browser.py. It knows the page by its elements alone.

function probe(choices) {
  const all = (root, pattern) => [...root.querySelectorAll(pattern)];
  const textOf = (element) => element.textContent.replaceAll("\u00a0", " ");

  /** By title and then by name, as the pointer crosses the section's first chart near its top. */
  function tooltipsOf(section) {
    const [chart, box] = [section.querySelector("svg"), document.getElementById("tooltip")];
    const tips = {};
    const {left = 0, right = 0, top = 0} = chart?.getBoundingClientRect() ?? {};
    for (let x = left; x < right; x += 4) {
      chart.dispatchEvent(new PointerEvent("pointermove", {clientX: x, clientY: top + 4}));
      if (box.hidden) continue;
      const lines = all(box, "div").map((line) => all(line, "span, b").map(textOf));
      tips[textOf(box.firstChild)] = Object.fromEntries(lines);
    }
    chart?.dispatchEvent(new PointerEvent("pointerleave"));
    return tips;
  }

  const describe = (section) => ({
    text: textOf(section),
    rows: all(section, "tr").map((row) => all(row, "th, td").map(textOf)),
    names: all(section, ".legend li, text.name, figcaption").map(textOf),
    marks: all(section, ".marks > *").filter((mark) => mark.getBBox().width > 0).length,
    tips: tooltipsOf(section),
  });

  /** A key is a selector's name, `find` for the search box, or `click` for a button. */
  function make(key, text) {
    if (key === "click") {
      const button = all(document, "button, text").find((each) => textOf(each).includes(text));
      button.dispatchEvent(new MouseEvent("click"));
      return;
    }
    const control = document.querySelector(key === "find" ? "input" : `select[name=${key}]`);
    control.value = text;
    if (control.value !== text) throw Error(`${key} does not offer ${text}`);
    control.dispatchEvent(new Event("change"));
  }

  const seen = choices.map((choice) => {
    for (const [key, text] of Object.entries(choice)) make(key, text);
    const sections = all(document, "header, section");
    const isWide = (box) => box.scrollWidth > box.clientWidth;
    return {
      ...Object.fromEntries(sections.map((each) => [each.id || "header", describe(each)])),
      images: all(document, "img").length,
      overflows: all(document, "html, .scroll").filter(isWide).length,
    };
  });
  const output = document.body.appendChild(document.createElement("pre"));
  Object.assign(output, {id: "seen", textContent: JSON.stringify(seen)});
}
