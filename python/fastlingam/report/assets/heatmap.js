// The weights as a matrix in causal order. A large one gets an overview and a part with names.

const hasOverview = data.names.length > 60;
const detail = { row: 0, column: 0, count: hasOverview ? 30 : data.names.length };
const MAP_FONT = "11px system-ui, sans-serif";
const AXIS_TITLE_ROOM = 22;

/** Clears a canvas, keeping it sharp on dense screens. The origin is the first cell's corner. */
function prepareCanvas(canvas, margin, side) {
  const size = margin + side + 2;
  canvas.width = canvas.height = Math.round(size * devicePixelRatio);
  canvas.style.width = `${size}px`;
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.translate(margin, margin);
  pen.textBaseline = "middle";
  return pen;
}

/** Writes beside the rows, or turned upright above the columns. */
function writeOnAxis(pen, axis, text, along, away) {
  pen.save();
  if (axis === "column") pen.rotate(-Math.PI / 2);
  pen.textAlign = axis === "column" ? "left" : "right";
  pen.fillText(text, axis === "column" ? away : -away, along);
  pen.restore();
}

function drawFrame(pen, margin, side) {
  pen.strokeStyle = "#c4cbd4";
  pen.strokeRect(0, 0, side, side);
  pen.save();
  pen.font = `bold ${MAP_FONT}`;
  pen.fillStyle = "#1c2430";
  pen.textAlign = "center";
  pen.fillText("Cause", side / 2, 10 - margin);
  pen.rotate(-Math.PI / 2);
  pen.fillText("Effect", -side / 2, 10 - margin);
  pen.restore();
}

function drawCells(pen, part, cell, links, view) {
  const inside = (k) => k >= 0 && k < part.count;
  const side = cell * part.count;
  pen.fillStyle = "#e9ecf0";
  for (let k = 0; k < part.count; k++) {
    const diagonal = part.row + k - part.column;
    if (inside(diagonal)) pen.fillRect(diagonal * cell, k * cell, cell, cell);
  }
  if (view.chosen !== null) {
    const [row, column] = [view.chosen - part.row, view.chosen - part.column];
    pen.fillStyle = "#ffe9a0";
    if (inside(row)) pen.fillRect(0, row * cell, side, Math.max(cell, 2));
    if (inside(column)) pen.fillRect(column * cell, 0, Math.max(cell, 2), side);
  }
  // A cell of one pixel is too small to see. The best supported go last, on top.
  const size = Math.max(cell, 2.5);
  for (const [edge] of [...links.values()].reverse()) {
    const [row, column] = [edge.effect - part.row, edge.cause - part.column];
    if (!inside(row) || !inside(column)) continue;
    const depth = Math.round(100 * (0.12 + 0.88 * shareOfFull(edge)));
    pen.fillStyle = isDoubtful(edge) ? tint(FAINT, 55) : tint(colourOf(edge), depth);
    pen.fillRect(column * cell, row * cell, size, size);
  }
}

function tint(colour, percent) {
  const channels = [1, 3, 5].map((k) => parseInt(colour.slice(k, k + 2), 16));
  return `rgb(${channels.map((value) => Math.round(255 - ((255 - value) * percent) / 100))})`;
}

/** A function from a mouse event to the cell under it, or to null in the margins. */
function cellFinder(canvas, part, margin, cell) {
  return (event) => {
    const zoom = parseFloat(canvas.style.width) / canvas.clientWidth;
    const [column, row] = [event.offsetX, event.offsetY].map((offset) =>
      Math.floor((offset * zoom - margin) / cell),
    );
    if (Math.min(row, column) < 0 || Math.max(row, column) >= part.count) return null;
    return { cause: part.column + column, effect: part.row + row };
  };
}

function showTooltips(canvas, cellAt, links) {
  const tooltip = byId("tooltip");
  canvas.onmouseleave = () => (tooltip.hidden = true);
  canvas.onmousemove = (event) => {
    const cell = cellAt(event);
    const edges = cell && links.get(pairKey(cell));
    tooltip.hidden = !edges;
    if (!edges) return;
    tooltip.textContent = describeLink(edges);
    const within = (at, room) => `${Math.max(0, Math.min(at + 14, room - 20))}px`;
    tooltip.style.left = within(event.clientX, innerWidth - tooltip.offsetWidth);
    tooltip.style.top = within(event.clientY, innerHeight - tooltip.offsetHeight);
  };
}

function drawDetail(links, view) {
  const canvas = byId("detail");
  const ruler = canvas.getContext("2d");
  ruler.font = MAP_FONT;
  const longest = Math.max(...data.shortNames.map((name) => ruler.measureText(name).width));
  const margin = Math.ceil(longest) + AXIS_TITLE_ROOM + 8;
  const cell = Math.max(14, Math.min(40, Math.floor(510 / detail.count)));
  const side = cell * detail.count;
  const pen = prepareCanvas(canvas, margin, side);
  drawCells(pen, detail, cell, links, view);
  pen.font = MAP_FONT;
  for (let k = 0; k < detail.count; k++) {
    pen.fillStyle = "#e9ecf0";
    pen.fillRect(0, k * cell, side, 1);
    pen.fillRect(k * cell, 0, 1, side);
    pen.fillStyle = "#1c2430";
    for (const axis of ["row", "column"]) {
      writeOnAxis(pen, axis, data.shortNames[detail[axis] + k], (k + 0.5) * cell, 5);
    }
  }
  drawFrame(pen, margin, side);
  const cellAt = cellFinder(canvas, detail, margin, cell);
  showTooltips(canvas, cellAt, links);
  canvas.onclick = (event) => {
    const cell = cellAt(event);
    if (cell && links.has(pairKey(cell))) showEdge(links.get(pairKey(cell))[0]);
    else if (cell) choose(cell.effect);
  };
}

function centreDetailOn({ cause, effect }) {
  const last = data.names.length - detail.count;
  const start = (middle) => Math.max(0, Math.min(last, middle - Math.floor(detail.count / 2)));
  Object.assign(detail, { row: start(effect), column: start(cause) });
}

function drawOverview(links, view) {
  const canvas = byId("overview");
  const whole = { row: 0, column: 0, count: data.names.length };
  const [margin, side] = [AXIS_TITLE_ROOM, 600];
  const cell = side / whole.count;
  const pen = prepareCanvas(canvas, margin, side);
  drawCells(pen, whole, cell, links, view);
  drawFrame(pen, margin, side);
  pen.strokeStyle = "#1c2430";
  pen.strokeRect(detail.column * cell, detail.row * cell, detail.count * cell, detail.count * cell);
  const cellAt = cellFinder(canvas, whole, margin, cell);
  showTooltips(canvas, cellAt, links);
  canvas.onclick = (event) => {
    if (!cellAt(event)) return;
    centreDetailOn(cellAt(event));
    drawHeatMap(view);
  };
}

function drawHeatMap(view) {
  const links = linksOf(view.edges);
  byId("overview").hidden = !hasOverview;
  if (hasOverview) drawOverview(links, view);
  drawDetail(links, view);

  const sentences = [
    "Causes are columns and effects are rows, both in causal order.",
    view.acrossLags && "A cell shows its best supported lag.",
    view.acrossGroups && "A cell shows its best supported group.",
    allEdges.some(isDoubtful) && "A grey cell is doubtful.",
    hasOverview && "Click the whole map to move the enlarged part.",
    "Point at a cell for its numbers, or click it for its evidence.",
  ];
  byId("heatmap-note").textContent = sentences.filter(Boolean).join(" ");
  const [low, high] = [NEGATIVE, POSITIVE].map((colour) => `${tint(colour, 12)} 50%`);
  const style = `background: linear-gradient(90deg, ${NEGATIVE}, ${low}, ${high}, ${POSITIVE})`;
  byId("heatmap-scale").hidden = !data.hasWeights;
  const full = numberText(data.strength.full);
  byId("heatmap-scale").replaceChildren(
    `Colour is the ${data.strength.name}: ≤ -${full}`,
    html("span", { class: "ramp", style }),
    `≥ ${full}`,
  );
}
