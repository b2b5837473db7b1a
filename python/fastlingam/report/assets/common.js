// The data, and what all the views share. Names enter the page only as text nodes.

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);

const POSITIVE = "#1f66ad";
const NEGATIVE = "#c8501e";
const MIXED = "#777777";

const sizeOf = (edge) => Math.abs(edge[data.strength.key]);
const shareOfFull = (edge) => Math.min(1, sizeOf(edge) / data.strength.full);
const colourOf = (edge) => (edge.weight > 0 ? POSITIVE : NEGATIVE);
const hasOpenDirection = (edge) => (edge.reversal_cost ?? Infinity) < data.openDirectionCost;
const pairKey = ({ cause, effect }) => cause * data.names.length + effect;
const headingOf = (field) => data.headings[data.fields.indexOf(field)];
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

// Strongest first, which every filtered list then is too.
const allEdges = data.rows
  .map((row) => Object.fromEntries(data.fields.map((field, k) => [field, row[k]])))
  .sort((a, b) => sizeOf(b) - sizeOf(a));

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
  if (value === null) return "";
  if (field === "cause" || field === "effect") return data.names[value];
  if (field === "group") return data.groups[value];
  if (field === "lag" || data.textFields.includes(field)) return String(value);
  if (field === "probability") return `${Math.round(100 * value)}%`;
  if (field === "p_value" && value < 1e-300) return "< 1e-300";
  return numberText(value);
}

/** The tooltip of an arrow or a cell. */
function describeLink(edges) {
  const most = 12;
  const fields = ["lag", "group", "weight", "standardized_weight", "probability"];
  const describe = (edge) =>
    fields
      .filter((field) => edge[field] != null)
      .map((field) => `${headingOf(field).toLowerCase()} ${cellText(edge, field)}`)
      .concat(hasOpenDirection(edge) ? ["direction open"] : [])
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
  button.onclick = () => choose(variable);
  return button;
}
