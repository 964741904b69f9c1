// The taxonomy by levels: each column lists the subcategories of the row selected in the one before it.

import { List } from "./list.js";
import { make, part } from "./view.js";

/** @typedef {import("./api.js").Row} Row */

export class Columns {
  /** @type {List[]} */
  lists = [];
  #strip = part("columns");
  #scrolledFor = "";
  #host;

  /** @param {import("./list.js").Host} host */
  constructor(host) {
    this.#host = host;
    this.top = this.#column(0, {}, "Top level");
  }

  /** Goes back to the top level, with nothing selected. */
  reset() {
    this.top.select(-1);
    this.top.box.scrollTop = 0;
    this.#trim(1);
  }

  /**
   * @param {List} column
   * @param {1 | -1} direction
   * @returns {List | undefined}
   */
  beside(column, direction) {
    return this.lists[this.lists.indexOf(column) + direction];
  }

  /** @param {List} column */
  before(column) {
    return this.lists.slice(0, this.lists.indexOf(column));
  }

  /**
   * If the list is a column, shows the subcategories of its selected row in the next.
   * @param {List} list
   */
  async preview(list) {
    const depth = this.lists.indexOf(list);
    if (depth >= 0) this.#openBelow(depth, await list.selected());
  }

  /** Has the next draw bring the selected rows back into view. */
  keepInView() {
    for (const column of this.lists) column.select(column.index);
    this.#scrolledFor = "";
  }

  draw() {
    for (const column of this.lists) column.draw();
    const deepest = this.lists.findLast(({ index }) => index >= 0) ?? this.top;
    const place = `${deepest.box.id} ${this.lists.length} ${deepest.box.offsetLeft} ${this.#strip.clientWidth}`;
    if (place === this.#scrolledFor) return;
    this.#scrolledFor = place;
    // As far right as there is anything to see, short of pushing the cursor's column out on the left.
    this.#strip.scrollLeft = deepest.box.offsetLeft;
  }

  /**
   * Turns the columns to a row's trail, and returns the one that holds it.
   * @param {Row} row
   */
  reveal(row) {
    const trail = row.trail ?? [];
    trail.forEach(({ position }, depth) => {
      const parent = trail[depth - 1];
      (parent ? this.#column(depth, { parent: parent.id }, parent.name) : this.top).select(position);
    });
    this.#openBelow(trail.length - 1, row);
    return this.lists[trail.length - 1];
  }

  /**
   * @param {number} depth
   * @param {Row | undefined} row
   */
  #openBelow(depth, row) {
    if (row?.children) this.#column(depth + 1, { parent: row.id }, row.name).select(-1);
    this.#trim(depth + (row?.children ? 2 : 1));
  }

  /**
   * @param {number} depth
   * @param {import("./catalog.js").Source} source
   * @param {string} label
   */
  #column(depth, source, label) {
    if (!this.lists[depth]) {
      const box = make("div", "list column");
      box.id = `column${depth}`;
      box.tabIndex = 0;
      box.setAttribute("role", "listbox");
      this.#strip.append(box);
      this.lists[depth] = new List(box, this.#host);
    }
    this.lists[depth].box.setAttribute("aria-label", label);
    this.lists[depth].show(source);
    return this.lists[depth];
  }

  /** @param {number} length */
  #trim(length) {
    for (const { box } of this.lists.splice(length)) {
      if (box === document.activeElement) this.lists[length - 1].box.focus({ preventScroll: true });
      box.remove();
    }
  }
}
