// Draws the graph in the places that Graphviz chose when the page was written.

function sharesLabel(edge) {
  if (edge.probability == null) return "";
  const differs = linkShare(edge) - edge.probability > 0.1;
  return ` (${percent(linkShare(edge))}${differs ? `, ${percent(edge.probability)} this way` : ""})`;
}

function arrowLabel(edges, view) {
  if (view.acrossGroups) {
    return [`${new Set(edges.map((edge) => edge.group)).size} of ${data.groups.length}`];
  }
  const most = data.graph.maxLabelLines;
  const shown = edges.slice(0, edges.length <= most ? most : most - 1);
  const lines = shown
    .sort((a, b) => a.lag - b.lag)
    .map((edge) => {
      const own = edge.cause === edge.effect ? "own " : "";
      const lag = edge.lag ? `${own}lag ${edge.lag}: ` : "";
      const total = edge.total_effect * edge.weight < 0 ? `, total ${cellText(edge, "total_effect")}` : "";
      return lag + (isLine(edge) ? cellText(edge, "weight") : edge.shape ?? "") + total + sharesLabel(edge) + (edge.assumed ? " assumed" : "");
    });
  if (shown.length < edges.length) lines.push(`${edges.length - shown.length} more lags`);
  return lines;
}

function arrowHead({ curve, tip }, width) {
  const [x, y] = curve.at(-1);
  const spread = 0.3 + 0.06 * width;
  const [dx, dy] = [(tip[1] - y) * spread, (x - tip[0]) * spread];
  return `${tip} ${x + dx},${y + dy} ${x - dx},${y - dy}`;
}

const pathOf = ({ curve }) => `M${curve[0]}C${curve.slice(1).join(" ")}`;

function lineAndHead(arrow, edges, colour) {
  const doubtful = edges.every(isDoubtful);
  const width = doubtful || isEntangled(edges[0]) ? 1.1 : 0.9 + 2.8 * shareOfFull(edges[0]);
  return [
    svg("path", {
      d: pathOf(arrow),
      fill: "none",
      stroke: colour,
      "stroke-width": width,
      "stroke-dasharray": doubtful ? "1 3" : edges.every((edge) => edge.lag) ? "6 3" : "none",
    }),
    svg("polygon", {
      points: arrowHead(arrow, width),
      stroke: colour,
      fill: edges.every(hasOpenDirection) ? "white" : colour,
    }),
  ];
}

/** A variable's effect on itself is only a label, inside its box. */
function drawArrow(arrow, edges, view) {
  const trusted = edges.filter((edge) => !isDoubtful(edge));
  const colours = new Set(trusted.map(colourOf));
  const colour = colours.size > 1 ? MIXED : ([...colours][0] ?? FAINT);
  const [x, y] = arrow.label_at;
  const label = arrowLabel(edges, view).map((line, k, lines) => {
    const offset = (k - (lines.length - 1) / 2) * data.graph.lineHeight;
    return svg("text", { x, y: y + offset, fill: colour }, [line]);
  });
  const faded = !view.matches.has(arrow.cause) && !view.matches.has(arrow.effect);
  const kinds = ["arrow", edges[0].verdict, faded && "faded"].filter(Boolean).join(" ");
  const drawn = svg("g", { class: kinds, "font-size": data.graph.labelSize }, [
    svg("title", {}, [describeLink(edges)]),
    ...(arrow.curve.length ? lineAndHead(arrow, edges, colour) : []),
    // A thin line is hard to hit.
    ...(arrow.curve.length ? [svg("path", { class: "reach", d: pathOf(arrow) })] : []),
    ...label,
  ]);
  drawn.onclick = () => showEdge(edges[0]);
  return drawn;
}

function drawConfounded(pair, view) {
  const [x, y] = pair.label_at;
  const backward = { curve: pair.curve.slice(0, 1), tip: pair.other_tip };
  const faded = !view.matches.has(pair.cause) && !view.matches.has(pair.effect);
  const attributes = { class: `arrow confounded${faded ? " faded" : ""}`, "font-size": data.graph.labelSize };
  return svg("g", attributes, [
    svg("title", {}, [`${data.names[pair.cause]} and ${data.names[pair.effect]} share a hidden cause`]),
    svg("path", { d: pathOf(pair), fill: "none", stroke: MIXED, "stroke-dasharray": "3 3" }),
    ...[pair, backward].map((end) => svg("polygon", { points: arrowHead(end, 1), fill: MIXED })),
    svg("text", { x, y, fill: MIXED }, [pair.label]),
  ]);
}

function drawBox({ name, corner: [left, top], name_at: [x, y], width, height }, view) {
  const chosen = name === view.chosen;
  const box = svg("g", { class: chosen ? "box chosen" : "box" }, [
    svg("title", {}, [data.names[name]]),
    svg("rect", { x: left, y: top, width, height, rx: 6 }),
    svg("text", { x, y, "font-size": data.graph.nameSize }, [data.shortNames[name]]),
  ]);
  box.onclick = () => choose(chosen ? null : name);
  return box;
}

function graphNote(view) {
  const shares = data.fields.includes("probability") ? ", and in brackets the share of resamples with the link" : "";
  const any = (test) => allEdges.some(test);
  const sentences = [
    !data.graph.complete &&
      `Only the ${hasVerdicts ? "best supported" : "strongest"} arrows are drawn; the heat map and the table have all.`,
    "Arrows run from cause to effect.",
    data.hasWeights && !allEdges.every(isLine) && "An edge that is no line is dark grey; click it for its shape.",
    data.hasWeights && "With its other causes fixed, blue raises the effect and orange lowers it.",
    (view.acrossGroups || data.lags > 0) && "Dark grey has both signs.",
    hasVerdicts
      ? "A filled head is supported. A hollow one is open, and may point the wrong way. A faint dotted arrow is doubtful."
      : any(hasOpenDirection) && "A hollow head means that the direction is open.",
    view.acrossGroups
      ? "Labels count the groups that have the edge; choose a group for its weights."
      : `${data.hasWeights ? "Labels are weights" : "Edges have no weights"}${shares}.`,
    !view.acrossGroups && any((edge) => edge.assumed) && "An assumed direction was given, not found.",
    !view.acrossGroups && any((edge) => edge.total_effect * edge.weight < 0) &&
      "Where the total effect along all paths has the other sign, it is shown too.",
    data.hasWeights && `Width follows the ${data.strength.name}.`,
    data.lags > 0 && "A dashed arrow acts only after a lag. Own lags are in the boxes.",
    data.graph.confounded.length > 0 && "A dashed arrow with two heads is a hidden common cause.",
    "Click an arrow for its evidence, or a box for its effects.",
  ];
  return sentences.filter(Boolean).join(" ");
}

function drawGraph(view) {
  const margin = 8;
  const [width, height] = [data.graph.width + 2 * margin, data.graph.height + 2 * margin];
  const links = linksOf(view.edges);
  const arrows = data.graph.arrows
    .filter((arrow) => links.has(pairKey(arrow)))
    .map((arrow) => drawArrow(arrow, links.get(pairKey(arrow)), view));
  const confounded = data.graph.confounded
    .filter((pair) => (pair.probability ?? 0) >= view.probability)
    .map((pair) => drawConfounded(pair, view));
  const boxes = data.graph.boxes.map((box) => drawBox(box, view));
  const viewBox = `${-margin} ${-margin} ${width} ${height}`;
  // It fits the page while its text can still be read, and scrolls after that.
  const style = `width: clamp(${0.7 * width}px, 100%, ${1.2 * width}px)`;
  byId("graph").replaceChildren(svg("svg", { viewBox, style }, [...boxes, ...confounded, ...arrows]));
  byId("graph-note").textContent = graphNote(view);
}
