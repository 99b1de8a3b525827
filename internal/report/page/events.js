
/**
 * Lists the events of a run of an XML tree. A click on one goes to its tick and its node.
 * @param {StoryLine[]} story @param {(line: StoryLine) => void} visit
 */
function listEvents(story, visit) {
  byId("events-panel").hidden = story.length === 0;
  byId("events").replaceChildren(...story.map((line) => {
    const row = element("tr", ""), [tick, place, who, what] = line.cells;
    row.className = line.kind + (tick ? " first" : "") + (line.point ? " point" : "");
    row.dataset.tick = String(line.tick);
    row.append(element("td", tick), element("td", place), element("td", who), element("td", what));
    row.onclick = () => visit(line);
    return row;
  }));
}

/** Marks the events of a tick, and brings into view the one that the run is shown for, or else the last. @param {number} tick */
function markEvents(tick) {
  const rows = [.../** @type {HTMLCollectionOf<HTMLElement>} */ (byId("events").children)];
  for (const row of rows) row.classList.toggle("now", row.dataset.tick === String(tick));
  const now = rows.filter((row) => row.matches(".now")), view = byId("events-view");
  if (now.length === 0) return;
  const top = now[0].offsetTop, last = now.find((row) => row.matches(".point")) ?? now[now.length - 1];
  const bottom = last.offsetTop + last.offsetHeight;
  if (bottom < view.scrollTop || top > view.scrollTop + view.clientHeight || view.scrollTop === 0) view.scrollTop = bottom - view.clientHeight + last.offsetHeight;
}
