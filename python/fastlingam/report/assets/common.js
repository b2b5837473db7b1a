// The data, and what all the views share. Names enter the page only as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const POSITIVE = "#1f66ad";
const NEGATIVE = "#c8501e";
const MIXED = "#777777";
const FAINT = "#8f97a3";

const sizeOf = (edge) => Math.abs(edge[data.strength.key]);
const shareOfFull = (edge) => Math.min(1, sizeOf(edge) / data.strength.full);
const isLine = (edge) => data.hasWeights && (edge.shape ?? "line") === "line";
const colourOf = (edge) => (!isLine(edge) ? MIXED : edge.weight > 0 ? POSITIVE : NEGATIVE);
const hasVerdicts = data.fields.includes("verdict");
/** 0 for supported, 1 for open and 2 for doubtful. */
const gradeOf = (edge) => Object.keys(data.verdicts).indexOf(edge.verdict);
const isDoubtful = (edge) => edge.verdict === "doubtful";
const isEntangled = (edge) => data.reasons[edge.rank].includes(data.entangled);
const hasOpenDirection = (edge) =>
  hasVerdicts ? gradeOf(edge) > 0 : (edge.reversal_cost ?? Infinity) < data.openDirectionCost;
const linkShare = (edge) => edge.link_probability ?? edge.probability;
// A share that falls short of a verdict's bar of 90% is not rounded up to it.
const percent = (share) => `${Math.round(100 * (share < 0.9 - 1e-9 ? Math.min(share, 0.89) : share))}%`;
const pairKey = ({ cause, effect }) => cause * data.names.length + effect;
const headingOf = (field) => data.headings[data.fields.indexOf(field)];
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Best supported first, which every filtered list then is too.
const allEdges = data.rows.map((row, rank) => ({
  ...Object.fromEntries(data.fields.map((field, k) => [field, row[k]])),
  rank,
}));

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  for (const child of children) node.append(child);
  return node;
}

function html(tag, attributes = {}, children = []) {
  return filled(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, children = []) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** The edges of each pair of variables: one for each lag or group. */
function linksOf(edges) {
  const links = new Map();
  for (const edge of edges) {
    if (!links.has(pairKey(edge))) links.set(pairKey(edge), []);
    links.get(pairKey(edge)).push(edge);
  }
  return links;
}

function numberText(value) {
  const rounded = Number(value.toPrecision(3));
  const size = Math.abs(rounded);
  return size && (size < 1e-4 || size >= 1e6) ? rounded.toExponential() : String(rounded);
}

function cellText(edge, field) {
  const value = edge[field];
  if (value === null) return field === "total_effect" ? "unknown" : "";
  if (field === "weight" && !isLine(edge)) return "";
  if (field === "verdict") return data.verdicts[value];
  if (field === "cause" || field === "effect") return data.names[value];
  if (field === "group") return data.groups[value];
  if (field === "lag" || data.textFields.includes(field)) return String(value);
  if (field.endsWith("probability")) return percent(value);
  if (field === "p_value" && value < 1e-300) return "< 1e-300";
  return numberText(value);
}

/** The tooltip of an arrow or a cell. */
function describeLink(edges) {
  const most = 12;
  const fields = ["lag", "group", "verdict", "weight", "total_effect", "standardized_weight"];
  fields.push("link_probability", "probability");
  const describe = (edge) =>
    fields
      .filter((field) => edge[field] != null && cellText(edge, field))
      .map((field) => `${headingOf(field).toLowerCase()} ${cellText(edge, field)}`)
      .concat(!hasVerdicts && hasOpenDirection(edge) ? ["direction open"] : [])
      .concat(edge.assumed ? [`${edge.assumed} assumed`] : [])
      .join(", ");
  return [
    `Cause: ${data.names[edges[0].cause]}`,
    `Effect: ${data.names[edges[0].effect]}`,
    ...edges.slice(0, most).map(describe),
    ...(edges.length > most ? [`and ${edges.length - most} more`] : []),
  ].join("\n");
}

/** Searches for one variable, or for none if `variable` is null. */
function choose(variable) {
  byId("search").value = variable === null ? "" : data.names[variable];
  byId("search").dispatchEvent(new Event("input", { bubbles: true }));
  if (variable !== null) byId("neighbours").scrollIntoView({ block: "nearest" });
}

function nameButton(variable) {
  const button = html("button", { class: "name" }, [data.names[variable]]);
  button.onclick = (event) => {
    event.stopPropagation();
    choose(variable);
  };
  return button;
}

const badge = (verdict) => html("span", { class: `badge ${verdict}` }, [data.verdicts[verdict]]);
