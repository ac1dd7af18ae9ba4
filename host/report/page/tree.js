// The tree in which `grouped` merged the components, at the last origin.

/**
 * The merges by level, from 1. A node has its `level`, `height`, `children` and leaves' `names`.
 */
function mergesOf(tree) {
  const floor = Math.min(0, d3.min(tree.heights));
  const unmerged = new Map();
  const take = (name) => {
    const node = unmerged.get(name) ?? {level: 0, height: floor, names: [name]};
    unmerged.delete(name);
    return node;
  };
  return tree.heights.map((own, place) => {
    const children = [take(tree.left[place]), take(tree.right[place])];
    // A merge can be lower than an earlier one, and is drawn level with it.
    const height = Math.max(own ?? floor, ...children.map((child) => child.height));
    const node =
        {level: place + 1, own, height, children, names: children.flatMap((child) => child.names)};
    unmerged.set(`#${node.level}`, node);
    return node;
  });
}

/** The ends of the tree under `top`, in their order, once its last merges are undone. */
function branchesOf(top, most) {
  const branches = [top];
  while (branches.length < most) {
    const latest = d3.scan(branches, (a, b) => b.level - a.level);
    if (!branches[latest].children) break;
    branches.splice(latest, 1, ...branches[latest].children);
  }
  return branches;
}

function branchName({names}) {
  const first = names.includes(state.part) ? state.part : names[0];
  return names.length === 1 ? shorten(first, 32) :
                              `${shorten(first, 18)} and ${names.length - 1} more`;
}

function drawTree(svg, top, branches, x, rowHeight, cutLevel) {
  const marks = svg.append("g").attr("class", "marks");
  const colours = [0, 2, 5, 6, 7, 4, 8].map((rank) => PALETTE[rank]);
  let groups = 0;
  const stroke = (path, colour) => marks.append("path")
                                       .attr("class", "branch")
                                       .attr("d", path)
                                       .attr("stroke", colour ?? "#8792a0");
  // Returns where the node's own line starts.
  const draw = (node, inherited) => {
    const colour = inherited ??
        (node.children && node.level <= cutLevel ? colours[groups++ % colours.length] : null);
    if (branches.includes(node)) {
      const y = (branches.indexOf(node) + 0.5) * rowHeight;
      const label = nameAt(svg, x.range()[0] - 8, y + 4, branchName(node));
      label.classed("found", node.names.includes(state.part));
      if (node.children)
        label.classed("closed", true).on("click", () => choose({branch: node.level}));
      const lines = node.names.slice(0, 15).map((name) => ({name, value: ""}));
      tooltip(label, () => ({title: plural(node.names.length, "component"), lines}));
      return {x: x.range()[0], y, colour};
    }
    const ends = node.children.map((child) => draw(child, colour));
    const joint = {x: x(node.height), y: d3.mean(ends, (end) => end.y), colour};
    for (const end of ends) stroke(`M${end.x},${end.y}H${joint.x}`, end.colour);
    stroke(`M${joint.x},${ends[0].y}V${ends[1].y}`, colour);
    const dot = marks.append("circle")
                    .attr("class", "joint")
                    .attr("cx", joint.x)
                    .attr("cy", joint.y)
                    .attr("r", 6);
    const lines = [
      {name: "Components", value: node.names.length},
      {name: "Dissimilarity", value: formatFor([node.own])(node.own)},
    ];
    tooltip(dot, () => ({title: `Merge ${node.level}`, lines}));
    return joint;
  };
  draw(top, null);
}

function groupingTree({target, path}) {
  const [ROW, MOST_BRANCHES] = [15, 40];
  const isOfModel = (cut) => cut.model === path.model;
  const tree = target.trees.find(({by}) => by === state.tree) ??
      target.trees.find(({cuts}) => cuts.some(isOfModel)) ?? target.trees[0];
  if (!tree) return;
  const merges = mergesOf(tree);
  const top = merges[state.branch - 1] ?? merges.at(-1);
  const branches = branchesOf(top, MOST_BRANCHES);
  const cut = tree.cuts.find(isOfModel) ?? tree.cuts[0];

  const subtitle = `Merged by ${tree.by}, at the origin ${dateName(tree.origin)}`;
  const root = section("tree", "Which components move together", subtitle);
  selector(root, "tree", "Merged by", target.trees.map(({by}) => by), tree.by);
  if (merges.length >= MOST_BRANCHES) partFinder(root, "find-in-tree", merges.at(-1).names);
  if (top !== merges.at(-1)) button(root, "Back to the whole tree", {branch: undefined});

  const bottom = branches.length * ROW + 4;
  const svg = drawing(root, subtitle, WIDTH, bottom + 26);
  const left = 16 + 7 * d3.max(branches, (branch) => branchName(branch).length);
  // The axis need not reach down to the merges that are folded away.
  const isDrawn = (node) => node.children.every((child) => branches.includes(child));
  const isFolded = branches.length < top.names.length;
  const lowest = isFolded ? d3.min(merges.filter(isDrawn), (node) => node.height) : -Infinity;
  const floor = Math.max(lowest - (top.height - lowest) / 10, Math.min(0, d3.min(tree.heights)));
  const ceiling = top.height > floor ? top.height : floor + 1;
  const x = d3.scaleLinear([floor, ceiling], [left, WIDTH - 24]).nice();
  svg.append("g")
      .attr("class", "axis")
      .attr("transform", `translate(0,${bottom})`)
      .call(d3.axisBottom(x).ticks(8));
  drawTree(svg, top, branches, x, ROW, cut?.level ?? 0);
  const groups = cut && plural(merges.length + 1 - cut.level, "group");
  caption(
      root,
      "The axis is dissimilarity: the further left two branches join, the more alike they are.",
      cut && `${cut.model} chose ${groups}. Those of several components are coloured.`,
      isFolded &&
          `The ${top.names.length} components are folded into branches, which a click opens.`,
  );
}
