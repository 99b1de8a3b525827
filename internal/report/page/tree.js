
const STATUSES = ["invalid", "success", "running", "failure", "skipped", "halted", "throws"], HALTED = 5, THROWS = 6;
const MARKS = ["", "✓ ", "… ", "✗ ", "- ", "■ ", "! "];
const LETTER = 7, GAP = 12, HALF = 20, ROW = 68, SLANT = 12, LONGEST_LABEL = 32, LONGEST_PORTS = 20;

/** @param {string} tag @param {Record<string, string | number>} attributes */
function svgElement(tag, attributes, text = "") {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.textContent = text;
  return made;
}

/** @param {string} shape @param {number} w half the width */
function outline(shape, w) {
  const h = HALF, s = SLANT;
  /** @type {Record<string, number[]>} */
  const corners = {
    octagon: [s - w, -h, w - s, -h, w, s - h, w, h - s, w - s, h, s - w, h, -w, h - s, -w, s - h],
    parallelogram: [s - w, -h, w, -h, w - s, h, -w, h],
    diamond: [0, -h - 8, w, 0, 0, h + 8, -w, 0],
  };
  if (corners[shape]) return svgElement("polygon", { class: "outline", points: corners[shape].join(" ") });
  if (shape === "ellipse") return svgElement("ellipse", { class: "outline", rx: w, ry: h });
  return svgElement("rect", { class: "outline", x: -w, y: -h, width: 2 * w, height: 2 * h, rx: shape === "rounded" ? s : 0 });
}

/** @param {string} text */
const clipped = (text, longest = LONGEST_LABEL) => (text.length > longest ? text.slice(0, longest - 1) + "…" : text);

/** The ports of a node from XML would make it too wide. Its tooltip has them. @param {TreeNode} node */
const captionOf = ({ name, caption, place }) => clipped(caption, place ? Math.max(clipped(name).length + 2, LONGEST_PORTS) : LONGEST_LABEL);

/** The tree. All unfolded nodes are laid out, and only those in the viewport are drawn. */
class TreeView {
  /** @param {TreeNode[]} nodes in depth-first order @param {Timeline | undefined} timeline @param {number} pointed */
  constructor(nodes, timeline, pointed) {
    this.nodes = nodes;
    this.timeline = timeline;
    this.statuses = timeline?.statuses;
    /** The node that the reader should look at, or -1. */
    this.pointed = pointed;
    /** @type {Map<number, boolean>} the nodes that the reader has folded or unfolded */
    this.chosen = new Map();
    this.sizes = new Int32Array(nodes.length).fill(1);
    for (let i = nodes.length - 1; i > 0; i--) this.sizes[nodes[i].parent] += this.sizes[i];
    this.widths = nodes.map((node) =>
      (LETTER * Math.max(clipped(node.name).length + 2, captionOf(node).length) + 24) * (node.shape === "diamond" ? 1.5 : 1));
    this.spans = new Float64Array(nodes.length);
    this.lefts = new Float64Array(nodes.length);
    this.depths = new Float64Array(nodes.length);
    /** @type {number[]} */
    this.unfolded = [];
    this.zoom = 1;
    this.layout();
    const fitting = byId("viewport").clientWidth / (this.spans[0] + 2);
    this.zoomBy(fitting < 0.6 ? 1 : Math.min(fitting, 1));
  }

  /** @param {number} i */
  folded(i) {
    if (this.sizes[i] === 1) return false;
    const idle = control("fold-idle").checked && this.statuses?.[i] === 0 && !this.tick()?.halted?.includes(i);
    return this.chosen.get(i) ?? (!this.holdsPointed(i) && (idle || (i > 0 && Boolean(this.nodes[i].subtree))));
  }

  /** @param {number} i */
  holdsPointed(i) {
    return i <= this.pointed && this.pointed < i + this.sizes[i];
  }

  tick() {
    return this.timeline?.run.ticks[this.timeline.position - 1];
  }

  /** What a node's colour shows, as a position in STATUSES. @param {number} i */
  stateOf(i) {
    if (this.tick()?.throws === i) return THROWS;
    return this.tick()?.halted?.includes(i) ? HALTED : this.statuses?.[i];
  }

  /** Marks a node, and unfolds the way to it. @param {number} i */
  pointAt(i) {
    this.pointed = i;
    for (const other of this.chosen.keys()) if (this.holdsPointed(other)) this.chosen.delete(other);
  }

  /** @param {number} i */
  toggle(i) {
    this.chosen.set(i, !this.folded(i));
    this.layout();
    this.show(i);
  }

  /** @param {number} factor */
  zoomBy(factor) {
    this.zoom = Math.min(Math.max(this.zoom * factor, 0.1), 3);
    this.follow();
  }

  layout() {
    const { nodes, spans, lefts, depths } = this;
    const below = new Float64Array(nodes.length), free = new Float64Array(nodes.length);
    this.unfolded = [];
    for (let i = 0; i < nodes.length; i += this.folded(i) ? this.sizes[i] : 1) this.unfolded.push(i);
    for (const i of this.unfolded.slice().reverse()) {
      spans[i] = Math.max(this.widths[i] + GAP, below[i]);
      if (i > 0) below[nodes[i].parent] += spans[i];
    }
    let deepest = 0;
    for (const i of this.unfolded) {
      if (i > 0) {
        lefts[i] = free[nodes[i].parent];
        free[nodes[i].parent] += spans[i];
        deepest = Math.max(deepest, (depths[i] = depths[nodes[i].parent] + 1));
      }
      free[i] = lefts[i] + (spans[i] - below[i]) / 2;
    }
    Object.assign(byId("extent").style, { width: `${spans[0] * this.zoom}px`, height: `${(deepest + 1) * ROW * this.zoom}px` });
  }

  /** Lays the tree out anew, and brings into view the marked node, or else the last that ran. */
  follow() {
    this.layout();
    this.show(this.unfolded.filter((i) => (this.pointed < 0 ? this.statuses?.[i] : this.holdsPointed(i))).pop() ?? 0);
  }

  /** @param {number} i */
  show(i) {
    const view = byId("viewport");
    const x = (this.lefts[i] + this.spans[i] / 2) * this.zoom, y = (this.depths[i] + 0.5) * ROW * this.zoom;
    const reach = (this.spans[i] / 2 - this.widths[i]) * this.zoom;
    if (x + reach < view.scrollLeft || x - reach > view.scrollLeft + view.clientWidth) view.scrollLeft = x - view.clientWidth / 2;
    if (y < view.scrollTop || y > view.scrollTop + view.clientHeight) view.scrollTop = y - view.clientHeight / 2;
    this.draw();
  }

  draw() {
    const view = byId("viewport"), svg = byId("tree"), { zoom, lefts, spans } = this;
    const width = Math.min(view.clientWidth, byId("extent").clientWidth), height = Math.min(view.clientHeight, byId("extent").clientHeight);
    const left = view.scrollLeft / zoom, right = left + width / zoom, top = view.scrollTop / zoom, bottom = top + height / zoom;
    Object.assign(svg.style, { width: `${width}px`, height: `${height}px` });
    svg.setAttribute("viewBox", `0 0 ${right - left} ${bottom - top}`);
    // A parent slides along its column, so that it stays in view with its children.
    const place = (/** @type {number} */ i) => {
      const half = (this.widths[i] + GAP) / 2;
      const wanted = Math.min(Math.max(lefts[i] + spans[i] / 2, left + half), right - half);
      return [Math.min(Math.max(wanted, lefts[i] + half), lefts[i] + spans[i] - half) - left, (this.depths[i] + 0.5) * ROW - top];
    };
    const inView = (/** @type {number} */ i) =>
      lefts[i] < right && lefts[i] + spans[i] > left && (this.depths[i] + 2) * ROW > top && (this.depths[i] - 1) * ROW < bottom;
    /** @type {SVGElement[][]} idle edges, edges that ran, and nodes, from back to front */
    const layers = [[], [], []];
    for (const i of this.unfolded.filter(inView)) {
      const [x, y] = place(i), ran = this.statuses?.[i] ? 1 : 0;
      if (i > 0) {
        const [fromX, fromY] = place(this.nodes[i].parent);
        layers[ran].push(svgElement("path", { class: ran ? "edge ran" : "edge", d: `M${fromX} ${fromY}v${ROW / 2}H${x}V${y}` }));
      }
      layers[2].push(this.picture(i, x, y));
    }
    svg.replaceChildren(...layers.flat());
  }

  /** @param {number} i @param {number} x @param {number} y */
  picture(i, x, y) {
    const { name, caption, shape, dead, place } = this.nodes[i], count = this.tick()?.repeated?.[i];
    const state = this.stateOf(i), status = state === undefined ? "" : STATUSES[state];
    const classes = ["node", status, dead ? "dead" : "", i === this.pointed ? "pointed" : "", this.sizes[i] > 1 ? "parent" : ""];
    const group = svgElement("g", { class: classes.join(" "), transform: `translate(${x} ${y})` });
    group.append(
      svgElement("title", {}, `${name}: ${caption}\n${place ? `line ${place}\n` : ""}${dead ? "can never run" : status}`),
      outline(shape, this.widths[i] / 2),
      svgElement("text", { class: "name", y: -2 }, MARKS[state ?? 0] + clipped(name)),
      svgElement("text", { y: 11 }, captionOf(this.nodes[i])));
    if (count) group.append(svgElement("text", { class: "count", x: 8, y: -HALF - (shape === "diamond" ? 6 : 3) }, `×${count}`));
    if (this.folded(i)) group.append(svgElement("text", { y: HALF + 12 }, `▸ ${this.sizes[i] - 1} folded`));
    if (this.sizes[i] > 1) group.onclick = () => this.toggle(i);
    return group;
  }
}
