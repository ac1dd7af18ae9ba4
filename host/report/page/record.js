// The warnings, and what it takes to repeat the run.

function warnings() {
  if (run.warnings.length === 0) return;
  const list = section("warnings", "Warnings").append("ul");
  for (const warning of run.warnings) list.append("li").text(warning);
}

function record() {
  const {version, options, inputs} = run.record;
  const root = section(
      "record", "How this was made",
      `By aggcast ${version}. config.toml, beside this file, repeats the run.`);
  const listing = (headings, rows) => {
    if (rows.length === 0) return;
    const body = table(root, headings, "listing");
    for (const [name, text] of rows) tableRow(body, name, [text]);
  };
  listing(["Input", "Hash"], inputs.map(({name, hash}) => [name, hash]));
  listing(["Option", "Value"], options.map(({name, values}) => [name, values.join("\n")]));
  listing(["Model", "Specification"], run.models.map(({label, spec}) => [label, spec]));
}
