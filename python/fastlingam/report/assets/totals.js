// The total effects of one variable. There can be millions in all, so the page works them out.

const MOST_TOTALS = 200;

/** The variables in an order that has each after its instantaneous causes, less any on a cycle. */
function causesFirst(edges) {
  const waiting = data.names.map(() => 0);
  const effects = data.names.map(() => []);
  for (const edge of edges.filter(({ lag }) => !lag)) {
    waiting[edge.effect]++;
    effects[edge.cause].push(edge.effect);
  }
  const order = [...waiting.keys()].filter((variable) => !waiting[variable]);
  for (const cause of order) order.push(...effects[cause].filter((effect) => !--waiting[effect]));
  return order;
}

/** For each lag, the variables that `cause` reaches: the sum over paths, and the worst edge's grade. */
function reachOf(cause, edges, order) {
  const into = data.names.map(() => []);
  for (const edge of edges) into[edge.effect].push(edge);
  const steps = [];
  for (let lag = 0; lag <= data.lags; lag++) {
    steps.push(new Map(lag ? [] : [[cause, { total: 1, grade: 0 }]]));
    for (const effect of order) {
      for (const edge of into[effect]) {
        const from = steps[lag - (edge.lag ?? 0)]?.get(edge.cause);
        if (!from) continue;
        const { total, grade } = steps[lag].get(effect) ?? { total: 0, grade: 0 };
        steps[lag].set(effect, {
          total: total + edge.weight * from.total,
          grade: Math.max(grade, from.grade, gradeOf(edge)),
        });
      }
    }
  }
  return steps;
}

function totalsOf(cause, group) {
  const edges = allEdges.filter((edge) => edge.group === group);
  const order = causesFirst(edges);
  const steps = reachOf(cause, edges, order);
  // A hidden cause may hide an edge to the other of its pair, unless that would close a cycle.
  const unknown = data.pairs
    .filter((pair) => pair.includes(cause))
    .map(([a, b]) => reachOf(a + b - cause, edges, order)[0])
    .filter((reached) => !reached.has(cause))
    .flatMap((reached) => [...reached.keys()]);
  const placed = new Set(order);
  unknown.push(...[...data.names.keys()].filter((variable) => !placed.has(variable)));
  for (const effect of unknown) steps[0].set(effect, { total: null, grade: null });
  for (const [from, effect, lag, total, lower, upper, own] of data.estimates) {
    if (from !== cause || own !== (group ?? null)) continue;
    steps[lag].set(effect, { grade: null, ...steps[lag].get(effect), total, lower, upper });
  }
  steps[0].delete(cause);
  return steps.flatMap((step, lag) => [...step].map(([effect, own]) => ({ ...own, effect, lag, group })));
}

function totalsList({ chosen, groups }) {
  const totals = (groups.length ? groups : [undefined]).flatMap((group) => totalsOf(chosen, group));
  totals.sort((a, b) => (a.grade ?? 3) - (b.grade ?? 3));
  const known = (value) => (value === null ? "unknown" : value === undefined ? "" : numberText(value));
  const columns = [
    ["Effect", (row) => nameButton(row.effect)],
    data.lags > 0 && ["Steps later", (row) => String(row.lag), "number"],
    totals.some(({ effect }) => data.quantities[effect] !== data.names[effect]) &&
      ["In units of", (row) => data.quantities[row.effect]],
    groups.length > 0 && ["Group", (row) => data.groups[row.group]],
    ["Total effect", (row) => known(row.total), "number"],
    ...(totals.some((row) => "lower" in row) ? ["lower", "upper"] : []).map((end) => [
      `${end === "lower" ? "Lower" : "Upper"} 95%`, (row) => known(row[end]), "number",
    ]),
    hasVerdicts && ["Weakest edge on the way", (row) => (row.grade === null ? "" : badge(Object.keys(data.verdicts)[row.grade]))],
  ].filter(Boolean);
  const line = (tag, content) =>
    html("tr", {}, columns.map((column) => html(tag, { class: column[2] ?? "" }, [content(column)])));
  const table = html("table", {}, [
    html("thead", {}, [line("th", ([heading]) => heading)]),
    html("tbody", {}, totals.slice(0, MOST_TOTALS).map((row) => line("td", ([, cell]) => cell(row)))),
  ]);
  const notes = [
    chosen >= data.ordered
      ? "The fit did not reach this variable, so its effects are unknown."
      : !totals.length && "The graph has no path from it to another variable.",
    totals.some((row) => "lower" in row) && data.notes.limits,
    totals.some((row) => !("lower" in row)) && `${data.notes.effects} They use every edge, whatever the filters hide.`,
    data.ordered < data.names.length && "The effects on variables outside the order are unknown.",
    totals.length > MOST_TOTALS && `Only the first ${MOST_TOTALS} of ${totals.length} are shown.`,
  ];
  return html("div", { id: "totals" }, [
    html("h3", {}, [`If ${data.quantities[chosen]} were one unit higher: total effects`]),
    html("p", { class: "note" }, [notes.filter(Boolean).join(" ")]),
    html("div", { class: "scrolls" }, totals.length ? [table] : []),
  ]);
}
