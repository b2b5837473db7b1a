// The causes, the direct effects and the total effects of the variable that was searched for.

function neighbourList(id, title, edges) {
  const wanted = ["cause", "effect", "lag", "group", "weight"];
  wanted.push(...(hasVerdicts ? ["total_effect", "verdict", "assumed"] : [data.strength.key, "probability"]));
  const fields = data.columns.filter((field) => wanted.includes(field));
  const header = fields.map((field) => html("th", alignment(field), [headingOf(field)]));
  const table = html("table", {}, [
    html("thead", {}, [html("tr", {}, header)]),
    html("tbody", {}, edges.map((edge) => edgeRow(edge, fields))),
  ]);
  return html("div", { id }, [
    html("h3", {}, [`${title}: ${counted(edges.length, "edge")}`]),
    html("div", { class: "scrolls" }, edges.length ? [table] : []),
  ]);
}

function matchList({ matches }) {
  const most = 40;
  const names = [...matches].slice(0, most).flatMap((variable) => [", ", nameButton(variable)]);
  if (!names.length) return html("p", {}, ["No variable has that in its name."]);
  const more = matches.size > most ? ` and ${matches.size - most} more` : "";
  return html("p", {}, [`${matches.size} variables match: `, ...names.slice(1), more]);
}

function drawNeighbours(view) {
  const panel = byId("neighbours");
  panel.hidden = !view.searching;
  if (!view.searching) return panel.replaceChildren();
  if (view.chosen === null) return panel.replaceChildren(matchList(view));

  const clear = html("button", {}, ["Show all variables"]);
  clear.onclick = () => choose(null);
  const edgesWhereItIs = (end) => view.edges.filter((edge) => edge[end] === view.chosen);
  panel.replaceChildren(
    html("div", { class: "heading" }, [
      html("h2", {}, [`Neighbours of ${data.names[view.chosen]}`]),
      clear,
    ]),
    html("div", { class: "sides" }, [
      neighbourList("causes", "From its causes", edgesWhereItIs("effect")),
      neighbourList("effects", "To its direct effects", edgesWhereItIs("cause")),
    ]),
    ...(data.isLinear ? [totalsList(view)] : []),
  );
}
