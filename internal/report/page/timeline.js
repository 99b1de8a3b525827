"use strict";
/**
 * The data, as html.go writes it. A parent or a node of -1 is none, and so is a loop of -1.
 * @typedef {{name: string, caption: string, shape: string, parent: number, dead?: boolean, place?: string, subtree?: boolean}} TreeNode
 * @typedef {{name: string, array?: boolean, numeric?: boolean, input?: boolean}} Variable
 * @typedef {{variable: number, number: number, node: number, cells: Record<number, string>}} Stage
 * @typedef {{statuses?: [number, number][], stages?: Stage[], networks?: string[], skipped?: number,
 *   repeated?: Record<number, number>, halted?: number[], throws?: number}} Tick
 * @typedef {{tick: number, node: number, kind: string, point?: boolean, cells: string[]}} StoryLine
 * @typedef {{loop: number, start: string[][], ticks: Tick[], story?: StoryLine[]}} Run
 * @typedef {{title: string, formula: string, about: number, lines?: string[], relevant?: number[], runs?: Run[]}} Result
 * @typedef {{xml?: boolean, nodes: TreeNode[], variables: Variable[], results: Result[]}} CheckedFile
 */

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * Users' text only ever enters the page as textContent.
 * @param {string} tag
 * @param {string} text
 */
function element(tag, text) {
  const made = document.createElement(tag);
  made.textContent = text;
  return made;
}

/** A run at one moment. It moves by applying ticks and undoing them, and stores no snapshots. */
class Timeline {
  /** @param {Run} run @param {number} nodeCount */
  constructor(run, nodeCount) {
    this.run = run;
    /** How many ticks are done; 0 is the start. */
    this.position = 0;
    this.statuses = new Uint8Array(nodeCount);
    this.values = run.start.map((cells) => cells.slice());
    /** @type {{statuses: [number, number][], cells: [number, number, string][]}[]} */
    this.undo = [];
  }

  /** @param {number} position */
  seek(position) {
    for (; this.position < Math.min(position, this.run.ticks.length); this.position++) {
      const { statuses = [], stages = [] } = this.run.ticks[this.position];
      const undo = (this.undo[this.position] = /** @type {Timeline["undo"][0]} */ ({ statuses: [], cells: [] }));
      for (const [node, status] of statuses) {
        undo.statuses.push([node, this.statuses[node]]);
        this.statuses[node] = status;
      }
      for (const { variable, cells } of stages) {
        for (const [cell, value] of Object.entries(cells)) {
          undo.cells.push([variable, +cell, this.values[variable][+cell]]);
          this.values[variable][+cell] = value;
        }
      }
      undo.cells.reverse();
    }
    while (this.position > Math.max(position, 0)) {
      const undo = this.undo[--this.position];
      for (const [node, status] of undo.statuses) this.statuses[node] = status;
      for (const [variable, cell, value] of undo.cells) this.values[variable][cell] = value;
    }
  }

  /** The statements that ran in the current tick. */
  stages() {
    return this.run.ticks[this.position - 1]?.stages ?? [];
  }

  /** A variable as the current tick started. @param {number} variable */
  before(variable) {
    const cells = this.values[variable].slice();
    for (const [changed, cell, value] of this.undo[this.position - 1]?.cells ?? []) {
      if (changed === variable) cells[cell] = value;
    }
    return cells;
  }

  /** A cell at the start and after each tick. @param {number} variable @param {number} cell */
  series(variable, cell) {
    const asNumber = (/** @type {string} */ text) => Number(text.replace("≈", ""));
    let value = this.run.start[variable][cell];
    const ends = this.run.ticks.map(({ stages = [] }) => {
      for (const stage of stages) if (stage.variable === variable) value = stage.cells[cell] ?? value;
      return asNumber(value);
    });
    return [asNumber(this.run.start[variable][cell])].concat(ends);
  }
}
