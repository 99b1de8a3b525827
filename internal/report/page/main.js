
const LARGE_TREE = 100;
/** @type {CheckedFile[]} */
const files = JSON.parse(byId("data").textContent ?? "[]");
const resultRows = [.../** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll(".results tbody tr"))];

/** Shows the result of a row, under that row's table. @param {HTMLElement} row */
function choose(row) {
  const file = files[Number(row.dataset.file)], result = file.results[Number(row.dataset.result)];
  for (const other of resultRows) other.classList.toggle("chosen", other === row);
  byId(`detail-${row.dataset.file}`).append(byId("detail"));
  byId("detail").hidden = false;
  byId("detail").className = `${result.runs ? "" : "no-run"} ${file.xml ? "" : "no-xml"}`;
  byId("title").textContent = result.title;
  byId("formula").textContent = result.formula;
  byId("lines").textContent = (result.lines ?? []).join("\n");
  control("fold-idle").checked = file.nodes.length > LARGE_TREE;
  control("run").value = "trace 1";
  byId("run").hidden = result.runs?.length !== 2;
  if (result.runs) {
    showRun(file, result, result.runs[0], Infinity);
  } else {
    document.onkeydown = null;
    wireTree(new TreeView(file.nodes, undefined, result.about), () => {});
  }
}

/** @param {TreeView} tree @param {() => void} drawTheRest */
function wireTree(tree, drawTheRest) {
  byId("viewport").onscroll = () => tree.draw();
  byId("fold-idle").onchange = () => tree.follow();
  byId("smaller").onclick = () => tree.zoomBy(0.8);
  byId("larger").onclick = () => tree.zoomBy(1.25);
  window.onresize = () => {
    tree.draw();
    drawTheRest();
  };
}

/** @param {CheckedFile} file @param {Result} result @param {Run} run @param {number} first the position to show */
function showRun(file, result, run, first) {
  const timeline = new Timeline(run, file.nodes.length), order = variableOrder(file, result, run), length = run.ticks.length;
  timeline.seek(first);
  const tree = new TreeView(file.nodes, timeline, result.about), plots = new Plots(file, timeline, order);
  byId("detail").classList.toggle("no-numbers", plots.numbers.length === 0);
  byId("path-panel").hidden = plots.numbers.length < 2 || Boolean(file.xml);
  byId("variables-panel").hidden = order.length === 0 && !run.ticks.some(({ networks }) => networks);
  control("slider").max = String(length);
  byId("loop").hidden = run.loop < 0;
  byId("loop").style.left = `${(100 * (run.loop + 0.5)) / length}%`;

  const number = (/** @type {number} */ position) => run.ticks.slice(0, position).reduce((sum, { skipped = 0 }) => sum + skipped, position);
  const go = (/** @type {number} */ wanted) => {
    timeline.seek(wanted);
    const { position } = timeline, looping = run.loop >= 0 && position > run.loop;
    control("slider").value = String(position);
    byId("position").textContent = position === 0 ? "start" : `tick ${number(position)} of ${number(length)}${looping ? " ↻ loop" : ""}`;
    tree.follow();
    markEvents(position - 1);
    showVariables(file, timeline, order);
    plots.draw();
  };
  const earlier = () => go(timeline.position - 1);
  const later = () => go(timeline.position === length && run.loop >= 0 ? run.loop + 1 : timeline.position + 1);
  byId("earlier").onclick = earlier;
  byId("later").onclick = later;
  byId("slider").oninput = () => go(+control("slider").value);
  byId("filter").oninput = () => showVariables(file, timeline, order);
  byId("run").onchange = () => showRun(file, result, result.runs?.[control("run").value === "trace 1" ? 0 : 1] ?? run, timeline.position);
  document.onkeydown = (event) => {
    const move = { ArrowLeft: earlier, ArrowRight: later, Home: () => go(0), End: () => go(length) }[event.key];
    const typing = event.target === byId("filter") || event.target instanceof HTMLSelectElement;
    if (move && !typing && !event.altKey && !event.metaKey) {
      event.preventDefault();
      move();
    }
  };
  listEvents(run.story ?? [], (line) => {
    if (line.node >= 0) tree.pointAt(line.node);
    go(line.tick + 1);
  });
  wireTree(tree, () => plots.draw());
  go(first);
}

for (const row of resultRows) {
  row.onclick = () => choose(row);
  row.onkeydown = (event) => event.key === "Enter" && choose(row);
}
const firstOfInterest = [".violated", ".xml .warning", ".unknown", ".holds + .holds", ".holds"].map((kind) => resultRows.find((row) => row.matches(kind))).find(Boolean);
if (firstOfInterest) choose(firstOfInterest);
