// The evidence for the edge that was chosen: its verdict, its numbers and its scatter plots.

const PLOT = { side: 240, left: 64, top: 8, right: 28, bottom: 44 };

/** Round limits carry rounding errors, and may need more digits than other numbers. */
const tickText = (value, step) => String(Number((Math.abs(value) < step / 1e6 ? 0 : value).toPrecision(14)));
const axisName = (variable) => data.quantities[variable].replace(data.names[variable], () => data.shortNames[variable]);

/** `kind` is 0 for the effect as measured, and 1 with its other causes held fixed. */
function scatterPlot(edge, { axes, centre, counts }, kind, caption) {
  const { side, left, top, right, bottom } = PLOT;
  const bins = Math.sqrt(counts[kind].length);
  const cell = side / bins;
  const [across, up] = [axes[0], axes[1 + kind]];
  const most = Math.max(...counts[kind]);
  const cells = counts[kind].flatMap((count, k) => {
    if (!count) return [];
    const place = { x: cell * (k % bins), y: side - cell * (1 + Math.floor(k / bins)) };
    const look = { width: cell, height: cell, "fill-opacity": 0.1 + 0.85 * Math.sqrt(count / most) };
    return [svg("rect", { class: "bin", ...place, ...look }, [svg("title", {}, [counted(count, "row")])])];
  });
  const height = (x) => side - cell * (centre[1] + (edge.weight * across[1] * (x - centre[0])) / up[1]);
  const line = svg("line", { x1: 0, y1: height(0), x2: side, y2: height(bins), stroke: colourOf(edge) });
  const ticks = [0, Math.floor(bins / 2), bins].flatMap((k) => [
    svg("text", { x: left + cell * k, y: top + side + 14 }, [tickText(across[0] + k * across[1], across[1])]),
    svg("text", { class: "end", x: left - 4, y: top + side - cell * k + 4 }, [tickText(up[0] + k * up[1], up[1])]),
  ]);
  const cause = axisName(edge.cause) + (edge.lag ? `, ${counted(edge.lag, "step")} earlier` : "");
  const size = { width: left + side + right, height: top + side + bottom, role: "img", "aria-label": caption };
  return html("figure", {}, [
    html("figcaption", {}, [caption]),
    svg("svg", size, [
      svg("svg", { x: left, y: top, width: side, height: side }, [...cells, ...(kind ? [line] : [])]),
      svg("rect", { class: "frame", x: left, y: top, width: side, height: side }),
      ...ticks,
      svg("text", { x: left + side / 2, y: top + side + 34 }, [cause]),
      svg("text", { transform: `translate(11 ${top + side / 2}) rotate(-90)` }, [axisName(edge.effect)]),
    ]),
  ]);
}

/** What the cause adds to the effect, with its other causes fixed. */
function curvePlot(edge) {
  const { side, left, top, right, bottom } = PLOT;
  const { cause, effect, labels } = data.curves[edge.rank];
  const [across, up] = [cause, effect].map((values) => [Math.min(...values), Math.max(...values)]);
  const along = (value, [low, high]) => (side * (value - low)) / (high - low || 1);
  const x = (k) => left + (labels.length ? (side * (k + 0.5)) / labels.length : along(cause[k], across));
  const y = (k) => top + side - along(effect[k], up);
  const below = (at, text) => svg("text", { x: at, y: top + side + 14 }, [text]);
  const between = ([low, high], share) => numberText(low + share * (high - low));
  const ticks = [0, 0.5, 1].flatMap((share) => [
    ...(labels.length ? [] : [below(left + side * share, between(across, share))]),
    svg("text", { class: "end", x: left - 4, y: top + side * (1 - share) + 4 }, [between(up, share)]),
  ]);
  const room = Math.floor(side / 7 / (labels.length || 1));
  const marks = labels.length
    ? labels.flatMap((label, k) => [
      svg("circle", { cx: x(k), cy: y(k), r: 4, fill: MIXED }, [svg("title", {}, [`${label}: ${numberText(effect[k])}`])]),
      below(x(k), label.slice(0, room)),
    ])
    : [svg("polyline", { points: cause.map((_, k) => `${x(k)},${y(k)}`).join(" "), fill: "none", stroke: MIXED, "stroke-width": 2 })];
  const caption = `${labels.length ? "Each level" : "The curve"}, with the other causes fixed`;
  return html("figure", { id: "curve" }, [
    html("figcaption", {}, [caption]),
    svg("svg", { width: left + side + right, height: top + side + bottom, role: "img", "aria-label": caption }, [
      svg("rect", { class: "frame", x: left, y: top, width: side, height: side }),
      ...marks,
      ...ticks,
      svg("text", { x: left + side / 2, y: top + side + 34 }, [axisName(edge.cause)]),
      svg("text", { transform: `translate(11 ${top + side / 2}) rotate(-90)` }, [`added to ${axisName(edge.effect)}`]),
    ]),
  ]);
}

function scatterPlots(edge) {
  const scatter = data.scatters?.[edge.rank];
  const curves = data.curves[edge.rank] ? [curvePlot(edge)] : [];
  if (!scatter) {
    const why = data.scatters ? "Only the best supported edges have" : "This page was made without the data, so it lacks";
    const note = html("p", { class: "note" }, [`${why} scatter plots.`]);
    return curves.length ? html("div", {}, [html("div", { class: "plots" }, curves), note]) : note;
  }
  return html("div", {}, [
    html("div", { class: "plots" }, [
      scatterPlot(edge, scatter, 0, "As measured"),
      ...(data.isLinear ? [scatterPlot(edge, scatter, 1, "With the other causes fixed")] : curves),
    ]),
    html("p", { class: "note" }, [
      "A darker square holds more rows, and the outer ones hold all that lie beyond. ",
      data.isLinear ? "The line is the weight: it should run through the middle of the squares. " : "",
      "This page has only these counts, and no rows.",
    ]),
  ]);
}

function edgeInWords(edge) {
  const [cause, effect] = [data.quantities[edge.cause], data.quantities[edge.effect]];
  const change = (value) => `${value < 0 ? "lowers" : "raises"} ${effect} by ${numberText(Math.abs(value))}`;
  const later = edge.lag ? `, ${counted(edge.lag, "step")} later` : "";
  const error = edge.weight_error == null ? "" : ` (standard error ${cellText(edge, "weight_error")})`;
  const differs = edge.total_effect != null && numberText(edge.total_effect) !== numberText(edge.weight);
  return [
    {
      curve: `What one unit more of ${cause} does to ${effect} depends on where it starts.`,
      levels: `Each level of ${cause} has its own effect on ${effect}.`,
      odds: `The chance of each value of ${effect} depends on ${cause}.`,
      spread: `How widely ${effect} varies depends on ${cause}, though its mean may not.`,
    }[edge.shape],
    isLine(edge) && `If the arrow is right, one unit more of ${cause} ${change(edge.weight)}${error}${later}, ` +
      `while the other causes of ${effect} stay fixed.`,
    differs && `In total, when they respond too, it ${change(edge.total_effect)}.`,
    edge.probability != null &&
      `The two are linked in ${percent(linkShare(edge))} of resamples` +
        (edge.lag || edge.assumed ? "." : `, and the arrow points this way in ${percent(edge.probability)}.`),
  ].filter(Boolean).join(" ");
}

function testInWords(edge) {
  if (edge.p_value == null) return "";
  const weight = edge.unpruned_weight == null ? "" : `The tested weight is ${cellText(edge, "unpruned_weight")}. `;
  return `For specialists: ${data.notes.tests} ${weight}` +
    `Its standard error is ${cellText(edge, "standard_error")}, and its p-value ${cellText(edge, "p_value")}.`;
}

function showEdge(edge) {
  const panel = byId("edge");
  const close = html("button", {}, ["Close"]);
  close.onclick = () => (panel.hidden = true);
  const where = (own) => [own.lag ? `lag ${own.lag}` : data.lags ? "same step" : "", data.groups[own.group]].filter(Boolean).join(", ");
  const alike = allEdges.filter((other) => pairKey(other) === pairKey(edge));
  const choices = (alike.length > 1 ? alike : []).map((other) => {
    const button = html("button", { "aria-pressed": other === edge }, [where(other)]);
    button.onclick = () => showEdge(other);
    return button;
  });
  const name = (variable) => html("bdi", {}, [data.names[variable]]);
  panel.replaceChildren(
    html("div", { class: "heading" }, [
      html("h2", {}, [name(edge.cause), " → ", name(edge.effect), where(edge) && ` (${where(edge)})`]),
      ...(hasVerdicts ? [badge(edge.verdict)] : []),
      ...choices,
      close,
    ]),
    html("div", { class: "sides" }, [
      html("div", {}, [
        html("ul", {}, data.reasons[edge.rank].map((k) => html("li", {}, [data.sentences[k]]))),
        html("p", {}, [edgeInWords(edge)]),
        html("p", { class: "note" }, [testInWords(edge)]),
      ]),
      scatterPlots(edge),
    ]),
  );
  panel.hidden = false;
  panel.scrollIntoView({ block: "nearest" });
}
