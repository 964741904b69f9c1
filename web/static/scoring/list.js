// A listbox of categories that renders only the rows in view. The focus stays on the box, never on a row.

import { drawRow } from "./row.js";
import { make } from "./view.js";

/** @typedef {import("./catalog.js").Source} Source */

/**
 * @typedef {object} Host
 * @property {import("./catalog.js").Catalog} catalog
 * @property {(row: import("./api.js").Row, list: List) => import("./row.js").ShownRow} shown
 * @property {(list: List, index: number) => void} onPick
 * @property {(list: List) => void} onDoubleClick
 */

const SPARE_ROWS = 3;

export class List {
  /** @type {Source | undefined} */
  source;
  /** The selected row, or -1. */
  index = -1;
  /** @type {number | undefined} */
  total;
  /** @type {Map<number, {option: HTMLElement, drawn: string}>} */
  #options = new Map();
  #canvas = make("div", "list-canvas");
  #revealing = false;
  #clicked = "";
  #host;

  /**
   * @param {HTMLElement} box
   * @param {Host} host
   */
  constructor(box, host) {
    this.box = box;
    this.#host = host;
    box.append(this.#canvas);
    box.addEventListener("scroll", () => this.draw(), { passive: true });
    box.addEventListener("click", ({ target, detail }) => {
      for (const [index, { option }] of this.#options) {
        if (!(target instanceof Node && option.contains(target))) continue;
        // The first click can scroll the columns, and bring another row under the second.
        if (detail === 2 && option.id === this.#clicked) host.onDoubleClick(this);
        else host.onPick(this, index);
        this.#clicked = option.id;
      }
    });
  }

  /** @param {Source | undefined} source */
  show(source) {
    if (JSON.stringify(source) === JSON.stringify(this.source)) return;
    this.source = source;
    this.total = undefined;
    this.index = -1;
    this.box.scrollTop = 0;
  }

  /** @param {number} index */
  select(index) {
    this.index = index;
    this.#revealing = index >= 0;
  }

  /** The selected row, if it has arrived. */
  get row() {
    return this.source && this.index >= 0 ? this.#host.catalog.peek(this.source, this.index).row : undefined;
  }

  /** The selected row, once it has arrived. */
  async selected() {
    return this.source && this.index >= 0 ? (await this.#host.catalog.get(this.source, this.index)).row : undefined;
  }

  /** @param {number} rows How far to move the selection; it stops at either end. */
  async move(rows) {
    if (!this.source) return;
    const { total } = await this.#host.catalog.get(this.source, Math.max(this.index, 0));
    if (total > 0) this.select(Math.max(0, Math.min(total - 1, this.index + rows)));
  }

  get rowsInView() {
    return Math.max(1, Math.floor(this.box.clientHeight / this.#rowHeight));
  }

  /** The style sheet registers --row as a length, so it reads in pixels. */
  get #rowHeight() {
    return parseFloat(getComputedStyle(this.box).getPropertyValue("--row")) || 32;
  }

  draw() {
    const { box, source } = this;
    const { catalog } = this.#host;
    const height = this.#rowHeight;
    this.total = source ? (catalog.peek(source, Math.max(this.index, 0)).total ?? this.total) : 0;
    box.setAttribute("aria-busy", String(this.total === undefined));
    // The rows of the list before stay for the moment that the new ones take, which spares a flicker.
    if (this.total === undefined) return;
    this.#canvas.style.setProperty("--rows", String(this.total));
    if (this.#revealing) {
      box.scrollTop = Math.min(Math.max(box.scrollTop, (this.index + 1) * height - box.clientHeight + 8), this.index * height);
      this.#revealing = false;
    }
    const first = Math.max(0, Math.floor(box.scrollTop / height) - SPARE_ROWS);
    const end = Math.min(this.total, Math.ceil((box.scrollTop + box.clientHeight) / height) + SPARE_ROWS);
    const wanted = new Set(Array.from({ length: Math.max(0, end - first) }, (_, i) => first + i));
    if (this.index >= 0 && this.index < this.total) wanted.add(this.index);
    const rows = new Map([...wanted].map((index) => [index, source && catalog.peek(source, index).row]));
    for (const [index, { option }] of this.#options) {
      if (rows.get(index)) continue;
      option.remove();
      this.#options.delete(index);
    }
    for (const [index, row] of rows) if (row) this.#drawOption(index, this.#host.shown(row, this));
    const active = this.#options.get(this.index)?.option;
    if (active) box.setAttribute("aria-activedescendant", active.id);
    else box.removeAttribute("aria-activedescendant");
  }

  /**
   * @param {number} index
   * @param {import("./row.js").ShownRow} row
   */
  #drawOption(index, row) {
    const entry = this.#options.get(index) ?? this.#addOption(index);
    entry.option.setAttribute("aria-selected", String(index === this.index));
    const drawn = JSON.stringify([row, this.total]);
    if (drawn === entry.drawn) return;
    entry.drawn = drawn;
    // A screen reader speaks when the active id changes, so the id names the category and not the place.
    entry.option.id = `${this.box.id}-${encodeURIComponent(row.id)}`;
    entry.option.dataset.id = row.id;
    entry.option.setAttribute("aria-setsize", String(this.total));
    drawRow(entry.option, row, index);
  }

  /** @param {number} index */
  #addOption(index) {
    const option = make("div", "row");
    option.setAttribute("role", "option");
    option.setAttribute("aria-posinset", String(index + 1));
    option.style.setProperty("--index", String(index));
    const next = Math.min(...[...this.#options.keys()].filter((other) => other > index));
    this.#canvas.insertBefore(option, this.#options.get(next)?.option ?? null);
    const entry = { option, drawn: "" };
    this.#options.set(index, entry);
    return entry;
  }
}
