
const COLOURS = ["#2458b3", "#d1495b", "#1d7a35", "#c77700", "#8a5cd0", "#00798c"];
const LOOP_SHADE = "#efe7fb", MOST_SERIES = 500, MOST_PLOTTED_CELLS = 16, MARGIN = 22, LEFT_MARGIN = 48;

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

/**
 * Clears a canvas, draws its grid, and returns the means to draw on it.
 * @param {string} id @param {[number, number]} across @param {[number, number]} up
 */
function axes(id, across, up) {
  const canvas = /** @type {HTMLCanvasElement} */ (byId(id)), { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(devicePixelRatio, devicePixelRatio);
  const x = (/** @type {number} */ value) => LEFT_MARGIN + ((value - across[0]) / (across[1] - across[0])) * (width - LEFT_MARGIN - MARGIN);
  const y = (/** @type {number} */ value) => height - MARGIN - ((value - up[0]) / (up[1] - up[0])) * (height - 1.5 * MARGIN);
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
    pen.fillText(label(value), x(value), height - 6);
  }
  pen.textAlign = "right";
  for (const value of gradations(up, 12)) {
    line([[across[0], value], [across[1], value]], "#e4e7ec", 1);
    pen.fillText(label(value), LEFT_MARGIN - 8, y(value) + 4);
  }
  return { pen, x, y, line, dot };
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
    ["x", "y"].forEach((axis, nth) => {
      const named = this.numbers.findIndex(({ name }) => name === axis || name.startsWith(axis + "_") || name.endsWith("_" + axis));
      const exact = this.numbers.findIndex(({ name }) => name === axis);
      byId("path-" + axis).replaceChildren(...options());
      control("path-" + axis).value = String([exact, named, moving[nth], 0].find((i) => i >= 0));
      byId("path-" + axis).onchange = () => this.draw();
    });
  }

  draw() {
    if (this.numbers.length === 0) return;
    this.drawOverTime();
    if (this.numbers.length > 1) this.drawPath();
  }

  drawOverTime() {
    const { position, run } = this.timeline, plotted = [...this.plotted];
    const up = extent(plotted.flatMap((i) => extent(this.numbers[i].values())));
    const { pen, x, y, line, dot } = axes("plot", [0, run.ticks.length], up);
    if (run.loop >= 0) {
      Object.assign(pen, { globalCompositeOperation: "destination-over", fillStyle: LOOP_SHADE });
      pen.fillRect(x(run.loop), y(up[1]), x(run.ticks.length) - x(run.loop), y(up[0]) - y(up[1]));
      pen.globalCompositeOperation = "source-over";
    }
    line([[position, up[0]], [position, up[1]]], "#1b1f24", 1);
    byId("series").replaceChildren(...plotted.map((i, nth) => {
      const colour = COLOURS[nth % COLOURS.length], points = this.numbers[i].values().map((value, tick) => [tick, value]);
      line(points, colour, 2);
      dot(points[position], colour, 4);
      const key = element("button", this.numbers[i].name + " ×");
      key.style.color = colour;
      key.onclick = () => this.plotted.delete(i) && this.draw();
      return key;
    }));
  }

  drawPath() {
    const [xs, ys] = ["x", "y"].map((axis) => this.numbers[+control("path-" + axis).value].values());
    const { line, dot } = axes("path", extent(xs), extent(ys));
    const { position, run } = this.timeline, points = xs.map((value, tick) => [value, ys[tick]]);
    if (run.loop >= 0) line(points.slice(run.loop), "#d9c8f5", 9);
    line(points, "#aab2bf", 2);
    line(points.slice(0, position + 1), COLOURS[0], 2.5);
    dot(points[0], "#1b1f24", 3.5);
    dot(points[position], COLOURS[1], 6);
  }
}
