// Reads the controls, and redraws the views when one changes.

// With so many variables, a map of all pairs shows little but specks.
const isVast = data.names.length > 2000;
const isSmall = hasVerdicts && !hasOverview;
let showsGraph = Boolean((data.graph?.complete || isSmall || isVast) && data.graph?.boxes.length);

/** The variables whose names hold `query`, or only the one whose whole name it is. */
function variablesMatching(query) {
  if (query && data.names.includes(query)) return [data.names.indexOf(query)];
  const folded = (text) => text.trim().toLowerCase();
  const part = folded(query);
  const holding = [...data.names.keys()].filter((k) => folded(data.names[k]).includes(part));
  const whole = holding.filter((k) => part && folded(data.names[k]) === part);
  return whole.length ? whole : holding;
}

function currentView() {
  const threshold = Number(byId("threshold-value").value);
  const probability = byId("probability").value / 100;
  const leastVerdict = Number(byId("least-verdict").value);
  const [lag, group, query] = ["lag", "group", "search"].map((id) => byId(id).value);
  const edges = allEdges.filter(
    (edge) =>
      sizeOf(edge) >= threshold &&
      (linkShare(edge) ?? 0) >= probability &&
      gradeOf(edge) <= leastVerdict &&
      (lag === "" || edge.lag === Number(lag)) &&
      (group === "" || edge.group === Number(group)),
  );
  const matches = new Set(variablesMatching(query));
  const searching = query.trim() !== "";
  return {
    edges,
    probability,
    searching,
    matches,
    matchingEdges: edges.filter((edge) => matches.has(edge.cause) || matches.has(edge.effect)),
    chosen: searching && matches.size === 1 ? [...matches][0] : null,
    groups: group === "" ? [...data.groups.keys()] : [Number(group)],
    acrossLags: lag === "" && data.lags > 0,
    acrossGroups: group === "" && data.groups.length > 1,
  };
}

function redraw(event) {
  const view = currentView();
  if (event?.target.id === "search" && view.chosen !== null) {
    centreDetailOn({ cause: view.chosen, effect: view.chosen });
  }
  const total = counted(allEdges.length, "edge");
  byId("count").textContent = `${view.matchingEdges.length} of ${total}`;
  byId("probability-value").textContent = `${byId("probability").value}%`;
  byId("show-graph").setAttribute("aria-pressed", showsGraph);
  byId("show-heatmap").setAttribute("aria-pressed", !showsGraph);
  byId("graph-view").hidden = !showsGraph;
  byId("heatmap-view").hidden = showsGraph;
  (showsGraph ? drawGraph : drawHeatMap)(view);
  drawNeighbours(view);
  drawTable(view);
}

function setUpThreshold() {
  const [slider, box] = [byId("threshold"), byId("threshold-value")];
  const largest = allEdges.reduce((most, edge) => Math.max(most, sizeOf(edge)), 0) || 1;
  byId("threshold-name").textContent = `Least absolute ${data.strength.name}`;
  // Most edges are weak, so the slider moves slowly at its low end.
  slider.oninput = () => {
    box.value = Number((largest * (slider.value / 100) ** 2).toPrecision(2));
  };
  box.oninput = () => {
    slider.value = 100 * Math.sqrt(Math.max(0, box.value) / largest);
  };
}

function setUpControls() {
  for (const name of data.names) byId("names").append(html("option", { value: name }));
  for (let lag = 0; lag <= data.lags; lag++) byId("lag").add(new Option(lag, lag));
  data.groups.forEach((label, k) => byId("group").add(new Option(label, k)));
  for (const field of ["verdict", "probability", "lag", "group"]) {
    byId(`${field}-control`).hidden = !data.fields.includes(field);
  }
  byId("show-graph").disabled = !data.graph?.boxes.length;
  byId("why-no-graph").textContent = data.whyNoGraph ?? "";
  for (const id of ["show-graph", "show-heatmap"]) {
    byId(id).onclick = () => {
      showsGraph = id === "show-graph";
      redraw();
    };
  }
  byId("controls").addEventListener("input", redraw);
}

setUpThreshold();
setUpControls();
if (data.askedAbout.length) {
  const names = data.askedAbout.flatMap((variable) => [", ", nameButton(variable)]).slice(1);
  byId("conclusion").append(html("p", {}, [html("b", {}, ["Total effects."]), " See those of ", ...names, "."]));
}
redraw();
