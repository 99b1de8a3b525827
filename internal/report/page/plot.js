
const COLOURS = ["#2458b3", "#d1495b", "#1d7a35", "#c77700", "#8a5cd0", "#00798c"];
const LOOP_SHADE = "#efe7fb", MOST_SERIES = 500, MOST_PLOTTED_CELLS = 16, MARGIN = 22, LEFT_MARGIN = 48;
const PLOT_HEIGHT = 230, LEAST_LANE = 64, LANE_GAP = 16, LABEL_HEIGHT = 16;

/** @param {number[]} values @returns {[number, number]} */
function extent(values) {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b), finite[0] ?? 0), high = finite.reduce((a, b) => Math.max(a, b), low);
  return low === high ? [low - 1, high + 1] : [low, high];
}

/** Round values along an axis. @param {[number, number]} range @param {number} most */
function gradations([low, high], most) {
  const power = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = Math.max([1, 2, 5, 10].map((n) => n * power).find((size) => (high - low) / size <= most) ?? 1, high - low > 1 ? 1 : 0);
  const first = Math.ceil(low / step);
  return Array.from({ length: most + 1 }, (_, i) => (first + i) * step).filter((value) => value <= high);
}

/** Clears a canvas and returns it. @param {string} id */
function blank(id) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId(id));
  [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
  canvas.getContext("2d")?.scale(devicePixelRatio, devicePixelRatio);
  return canvas;
}

/**
 * Draws a grid in one of the lanes into which a canvas is divided, and returns the means to draw on it.
 * @param {HTMLCanvasElement} canvas @param {[number, number]} across @param {[number, number]} up
 */
function axes(canvas, across, up, lane = 0, lanes = 1) {
  const { clientWidth: width, clientHeight: height } = canvas, laneHeight = (height - MARGIN) / lanes;
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const x = (/** @type {number} */ value) => LEFT_MARGIN + ((value - across[0]) / (across[1] - across[0])) * (width - LEFT_MARGIN - MARGIN);
  const y = (/** @type {number} */ value) => (lane + 1) * laneHeight - ((value - up[0]) / (up[1] - up[0])) * (laneHeight - LANE_GAP);
  /** @param {number[][]} points @param {string} colour @param {number} thickness */
  const line = (points, colour, thickness) => {
    Object.assign(pen, { strokeStyle: colour, lineWidth: thickness, lineJoin: "round" });
    pen.beginPath();
    for (const [a, b] of points) pen.lineTo(x(a), y(b));
    pen.stroke();
  };
  /** @param {number[]} point @param {string} colour @param {number} radius */
  const dot = ([a, b], colour, radius) => {
    pen.fillStyle = colour;
    pen.beginPath();
    pen.arc(x(a), y(b), radius, 0, 2 * Math.PI);
    pen.fill();
  };
  const label = (/** @type {number} */ value) => (Math.abs(value) < 1e6 ? String(+value.toPrecision(6)) : value.toExponential(0));
  Object.assign(pen, { font: "11px sans-serif", fillStyle: "#5c6470", textAlign: "center" });
  for (const value of gradations(across, across[1] > 999 ? 5 : 12)) {
    line([[value, up[0]], [value, up[1]]], "#e4e7ec", 1);
    if (lane === lanes - 1) pen.fillText(label(value), x(value), height - 6);
  }
  pen.textAlign = "right";
  for (const value of gradations(up, Math.min(12, Math.floor(laneHeight / LABEL_HEIGHT)))) {
    line([[across[0], value], [across[1], value]], "#e4e7ec", 1);
    pen.fillText(label(value), LEFT_MARGIN - 8, y(value) + 4);
  }
  return { pen, x, y, line, dot };
}

/** How the name of one coordinate turns into that of the other. @type {[RegExp, string][]} */
const COORDINATES = [
  [/(?<![A-Za-z])x(?![a-z])/, "y"], [/(?<![A-Z])X(?![a-z])/, "Y"], [/(?<=^[a-z]|pos|loc)x$/, "y"], [/^x(?=pos|loc|coord)/, "y"],
  [/(?<![a-z])col(umn)?(?![a-z])/, "row"], [/(?<![a-z])lon(?![a-z])/, "lat"], [/longitude/, "latitude"], [/east/, "north"],
  [/(?<=(pos|position|loc|location)\[)0/, "1"],
];

/**
 * Finds two numbers whose names differ only as x from y, preferring a pair that moves.
 * @param {string[]} names @param {number[]} moving
 */
function positionPair(names, moving) {
  const pairs = names.flatMap((name, i) => COORDINATES.map(([one, other]) => [i, names.indexOf(name.replace(one, other))]));
  const found = pairs.filter(([i, j]) => j >= 0 && j !== i);
  return found.find((pair) => pair.some((i) => moving.includes(i))) ?? found[0];
}

/** The numbers of a run over time, and one against another as a path. */
class Plots {
  /** @param {CheckedFile} file @param {Timeline} timeline @param {number[]} order */
  constructor(file, timeline, order) {
    this.timeline = timeline;
    this.numbers = order.filter((v) => file.variables[v].numeric).slice(0, MOST_SERIES).flatMap((v) =>
      timeline.values[v].slice(0, MOST_PLOTTED_CELLS).map((_, cell) => {
        /** @type {number[] | undefined} */
        let known;
        const { name, array } = file.variables[v];
        return { name: array ? `${name}[${cell}]` : name, values: () => (known ??= timeline.series(v, cell)) };
      }));
    const moving = [...this.numbers.keys()].slice(0, 20).filter((i) => new Set(this.numbers[i].values()).size > 1);
    this.plotted = new Set(moving.length > 0 ? moving.slice(0, 3) : [0]);
    const options = () => this.numbers.map(({ name }, i) => new Option(name, String(i)));
    byId("more").replaceChildren(new Option("add…", ""), ...options());
    byId("more").onchange = () => {
      this.plotted.add(+control("more").value);
      control("more").value = "";
      this.draw();
    };
    const pair = positionPair(this.numbers.map(({ name }) => name), moving);
    ["x", "y"].forEach((axis, nth) => {
      byId("path-" + axis).replaceChildren(new Option("choose…", ""), ...options());
      control("path-" + axis).value = String(pair?.[nth] ?? "");
      byId("path-" + axis).onchange = () => this.draw();
    });
  }

  draw() {
    if (this.numbers.length === 0) return;
    this.drawOverTime();
    if (this.numbers.length > 1) this.drawPath();
  }

  /** Each series has a lane and a scale of its own, so that a large one flattens no other. */
  drawOverTime() {
    const { position, run } = this.timeline, plotted = [...this.plotted];
    byId("plot").style.height = `${Math.max(PLOT_HEIGHT, plotted.length * LEAST_LANE + MARGIN)}px`;
    const canvas = blank("plot");
    byId("series").replaceChildren(...plotted.map((i, lane) => {
      const values = this.numbers[i].values(), up = extent(values);
      const { pen, x, y, line, dot } = axes(canvas, [0, run.ticks.length], up, lane, plotted.length);
      if (run.loop >= 0) {
        Object.assign(pen, { globalCompositeOperation: "destination-over", fillStyle: LOOP_SHADE });
        pen.fillRect(x(run.loop), y(up[1]), x(run.ticks.length) - x(run.loop), y(up[0]) - y(up[1]));
        pen.globalCompositeOperation = "source-over";
      }
      const colour = COLOURS[lane % COLOURS.length], points = values.map((value, tick) => [tick, value]);
      line([[position, up[0]], [position, up[1]]], "#1b1f24", 1);
      line(points, colour, 2);
      dot(points[position], colour, 4);
      const key = element("button", this.numbers[i].name + " ×");
      key.style.color = colour;
      key.onclick = () => this.plotted.delete(i) && this.draw();
      return key;
    }));
  }

  drawPath() {
    const chosen = ["x", "y"].map((axis) => control("path-" + axis).value);
    byId("path-hint").hidden = !(byId("path").hidden = chosen.includes(""));
    if (chosen.includes("")) return;
    const [xs, ys] = chosen.map((i) => this.numbers[+i].values());
    const { line, dot } = axes(blank("path"), extent(xs), extent(ys));
    const { position, run } = this.timeline, points = xs.map((value, tick) => [value, ys[tick]]);
    if (run.loop >= 0) line(points.slice(run.loop), "#d9c8f5", 9);
    line(points, "#aab2bf", 2);
    line(points.slice(0, position + 1), COLOURS[0], 2.5);
    dot(points[0], "#1b1f24", 3.5);
    dot(points[position], COLOURS[1], 6);
  }
}
