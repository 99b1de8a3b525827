
const MOST_ROWS = 200, MOST_CELLS = 64, MOST_STAGES = 50;

/** @param {Variable} variable @param {string[]} cells */
function spell(variable, cells) {
  return variable.array ? `[${cells.slice(0, MOST_CELLS).join(", ")}${cells.length > MOST_CELLS ? ", …" : ""}]` : cells[0];
}

/**
 * The variables that hold state, those that the specification depends on first.
 * @param {CheckedFile} file @param {Result} result @param {Run} run
 */
function variableOrder(file, result, run) {
  return [...new Set([...(result.relevant ?? []), ...run.start.keys()])];
}

/** @param {CheckedFile} file @param {Timeline} timeline @param {number[]} order */
function showVariables(file, timeline, order) {
  const filter = control("filter").value.toLowerCase(), stages = timeline.stages();
  const written = new Set(stages.map((stage) => stage.variable));
  const matching = order.filter((v) => file.variables[v].name.toLowerCase().includes(filter));
  const shown = matching.filter((v, row) => row < MOST_ROWS || written.has(v)).slice(0, 2 * MOST_ROWS);
  const rows = shown.map((v) => {
    const variable = file.variables[v], before = timeline.before(v), after = timeline.values[v];
    const steps = element("td", "");
    if (variable.input && timeline.position > 0) steps.append("chosen for this tick");
    for (const { number, node, cells } of stages.filter((stage) => stage.variable === v && !variable.input).slice(0, MOST_STAGES)) {
      const changes = Object.entries(cells).slice(0, MOST_CELLS).map(([cell, value]) => (variable.array ? `[${cell}] = ${value}` : value));
      steps.append(element("div", `${file.xml ? "" : `at ${number}: `}${changes.join(", ") || "no change"} (${file.nodes[node]?.name ?? "environment"})`));
    }
    const row = element("tr", "");
    row.classList.toggle("changed", before.some((value, cell) => value !== after[cell]));
    row.append(element("td", variable.name), element("td", variable.input ? "" : spell(variable, before)), steps, element("td", spell(variable, after)));
    return row;
  });
  if (shown.length < matching.length) rows.push(element("tr", `${matching.length - shown.length} more; use the filter`));
  const answers = (timeline.run.ticks[timeline.position - 1]?.networks ?? []).slice(0, MOST_STAGES).map((text) => {
    const row = element("tr", ""), cell = element("td", text);
    cell.setAttribute("colspan", "4");
    row.append(cell);
    return row;
  });
  byId("variables").replaceChildren(...answers, ...rows);
}
