// The table of edges. It holds one page of rows at a time, so its size does not slow the page.

const ROWS_PER_PAGE = 25;
const TEXT_FIELDS = ["cause", "effect", "group", ...data.textFields];
const sorting = { field: hasVerdicts ? "verdict" : data.strength.key, descending: !hasVerdicts };

const alignment = (field) => (TEXT_FIELDS.includes(field) ? {} : { class: "number" });

function edgeCell(edge, field) {
  if (field === "cause" || field === "effect") return html("td", {}, [nameButton(edge[field])]);
  if (field === "verdict") return html("td", {}, [html("button", { class: "name" }, [badge(edge.verdict)])]);
  const cell = html("td", alignment(field), [cellText(edge, field)]);
  if (field === data.strength.key) {
    const stop = `${100 * shareOfFull(edge)}%`;
    const style = `background: linear-gradient(90deg, ${colourOf(edge)} ${stop}, #0000 ${stop})`;
    cell.append(html("span", { class: "bar", style }));
  }
  if (field === "reversal_cost" && !hasVerdicts && hasOpenDirection(edge)) {
    cell.prepend(html("span", { class: "open" }, ["open "]));
  }
  return cell;
}

function edgeRow(edge, fields) {
  const row = html("tr", { class: `edge ${edge.verdict ?? ""}` }, fields.map((field) => edgeCell(edge, field)));
  row.onclick = () => showEdge(edge);
  return row;
}

// Each name's place in the alphabet, with x2 before x10.
const alphabetical = (() => {
  const { compare } = new Intl.Collator(undefined, { numeric: true });
  const sorted = [...data.names.keys()].sort((a, b) => compare(data.names[a], data.names[b]));
  return new Map(sorted.map((variable, place) => [variable, place]));
})();

function sortKey(edge) {
  if (sorting.field === "verdict") return edge.rank;
  const value = edge[sorting.field];
  if (sorting.field === "cause" || sorting.field === "effect") return alphabetical.get(value);
  return sorting.field.endsWith("weight") && value !== null ? Math.abs(value) : value;
}

/** Empty cells go last in either direction. */
function compareEdges(a, b) {
  const [first, second] = [sortKey(a), sortKey(b)];
  if (first === null || second === null) return (first === null) - (second === null);
  return (sorting.descending ? -1 : 1) * ((first > second) - (first < second));
}

function showPage(edges, start) {
  const rows = edges.slice(start, start + ROWS_PER_PAGE).map((edge) => edgeRow(edge, data.columns));
  byId("edges").tBodies[0].replaceChildren(...rows);
  const end = start + rows.length;
  byId("rows-shown").textContent = end ? `${start + 1} to ${end} of ${edges.length}` : "No edges";
  for (const [id, step] of [["previous", -ROWS_PER_PAGE], ["next", ROWS_PER_PAGE]]) {
    byId(id).hidden = edges.length <= ROWS_PER_PAGE;
    byId(id).disabled = start + step < 0 || start + step >= edges.length;
    byId(id).onclick = () => showPage(edges, start + step);
  }
}

// Made once, so that a heading keeps the keyboard's focus when it sorts.
const headerCells = data.columns.map((field) =>
  html("th", alignment(field), [html("button", {}, [headingOf(field)])]),
);
byId("edges").tHead.rows[0].append(...headerCells);

const COLUMN_NOTES = {
  standardized_weight: "Standardized is the weight in standard deviations, to compare edges by.",
  link_probability: "Link is the share of resamples that join the two, either way round.",
  lower: "The limits are those of the weight, which is 0 in a resample that lacks the edge.",
  reversal_cost: "The reversal cost is how much worse the opposite direction fits.",
};
byId("columns-note").textContent = data.columns.flatMap((field) => COLUMN_NOTES[field] ?? []).join(" ");

function drawTable(view) {
  data.columns.forEach((field, k) => {
    const direction = sorting.descending ? "descending" : "ascending";
    headerCells[k].setAttribute("aria-sort", field === sorting.field ? direction : "none");
    headerCells[k].onclick = () => {
      const largestFirst = field.endsWith("weight") || field.endsWith("probability");
      sorting.descending = field === sorting.field ? !sorting.descending : largestFirst;
      sorting.field = field;
      drawTable(view);
    };
  });
  showPage([...view.matchingEdges].sort(compareEdges), 0);
}
