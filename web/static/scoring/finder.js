// The search results, or the suggestions in their place, and the one cursor that moves through them and the columns.

import { Columns } from "./columns.js";
import { List } from "./list.js";
import { count, isTyping, part, setText, typed } from "./view.js";

/** @typedef {import("./api.js").Row} Row */

/**
 * A lone digit in the search box chooses a suggestion, and with any more text it is a search again.
 * @param {string} text
 */
export const isSuggestionKey = (text) => /^[1-5]$/.test(text);

export class Finder {
  search = typed("search", HTMLInputElement);
  /** The list that holds the cursor. @type {List} */
  current;
  #columns;
  /** The result that the columns were last turned to. */
  #followed = "";
  /** @type {Row[]} */
  #suggestions = [];
  /** @type {import("./catalog.js").Source | undefined} */
  #suggested;
  #host;

  /** @param {import("./list.js").Host} host */
  constructor(host) {
    this.#host = host;
    this.results = new List(part("results"), host);
    this.#columns = new Columns(host);
    this.current = this.#columns.top;
  }

  /**
   * Starts afresh: on the first suggestion, or else at the top level.
   * @param {Row[]} suggestions
   */
  reset(suggestions) {
    this.#suggestions = suggestions;
    this.#suggested = suggestions.length > 0 ? { id: suggestions.map(({ id }) => id) } : undefined;
    if (this.#suggested) this.#host.catalog.seed(this.#suggested, suggestions);
    this.results.show(undefined);
    this.current = this.#columns.top;
    this.#columns.reset();
    this.suggest(0);
  }

  /** Whether the suggestions stand in the place of the results. */
  get suggesting() {
    return Boolean(this.results.source?.id);
  }

  get suggestionCount() {
    return this.#suggestions.length;
  }

  /**
   * Why a category is suggested, if the list is that of the suggestions.
   * @param {Row} row
   * @param {List} list
   */
  reasonFor(row, list) {
    return list === this.results && this.suggesting ? this.#suggestions.find(({ id }) => id === row.id)?.reason : undefined;
  }

  /**
   * Puts the cursor on a suggestion, and reports whether there is such a one.
   * @param {number} index
   */
  suggest(index) {
    if (index >= this.#suggestions.length) return false;
    this.results.show(this.#suggested);
    this.results.select(index);
    this.current = this.results;
    this.#followed = "";
    return true;
  }

  /** @param {string} text What the search box holds. */
  async find(text) {
    const query = text.trim();
    if (isSuggestionKey(text) && this.suggest(Number(text) - 1)) return;
    if (!query) return this.suggest(0) || this.closeResults();
    this.results.show({ q: query });
    this.results.select(0);
    this.current = this.results;
    this.#followed = "";
  }

  /** Leaves the cursor in the columns, on the result that it was on. */
  async closeResults() {
    if (!this.suggesting || this.#followed) await this.#leaveResults().catch(() => undefined);
    if (this.current === this.results) this.current = this.#columns.top;
    if (document.activeElement === this.results.box) this.focus();
    this.results.show(this.#suggested);
    if (this.#suggested && this.results.index < 0) this.results.select(0);
  }

  /**
   * @param {List} list
   * @param {number} index
   */
  async pick(list, index) {
    if (!list.box.isConnected) return;
    this.current = list;
    list.select(index);
    this.#followed = "";
    this.focus();
    await this.#columns.preview(list);
  }

  /**
   * The list whose box this is.
   * @param {EventTarget | null} box
   */
  listOf(box) {
    return [this.results, ...this.#columns.lists].find((list) => list.box === box);
  }

  /** @param {number} rows */
  async move(rows) {
    await this.current.move(rows);
    await this.pick(this.current, this.current.index);
  }

  /** @param {1 | -1} direction Into the subcategories, or out to the parent. */
  async step(direction) {
    if (this.current === this.results) await this.#leaveResults();
    if (this.current === this.results) return;
    const list = this.#columns.beside(this.current, direction) ?? this.current;
    await this.pick(list, Math.max(list.index, 0));
  }

  /**
   * Puts the cursor on a category, in the columns.
   * @param {string} id
   */
  async goTo(id) {
    const { row } = await this.#host.catalog.get({ id: [id] }, 0);
    if (row) this.current = this.#columns.reveal(row);
    this.focus();
  }

  /** Gives the focus to the cursor's list, unless the expert has begun to type since asking for that. */
  focus() {
    if (!isTyping()) this.takeFocus();
  }

  /** Takes the focus at once, so that the very next key is a command. */
  takeFocus() {
    (this.current.box.checkVisibility() ? this.current : this.#columns.top).box.focus({ preventScroll: true });
  }

  /** The path of the cursor's category, without its own name. */
  get ancestors() {
    if (this.current === this.results) return this.results.row?.trail?.slice(0, -1).map(({ name }) => name) ?? [];
    return this.#columns.before(this.current).map(({ row }) => row?.name ?? "…");
  }

  /** Has the next draw bring the selected rows back into view, as after a change of size. */
  keepInView() {
    this.results.select(this.results.index);
    this.#columns.keepInView();
  }

  draw() {
    this.#drawResults();
    const result = this.current === this.results ? this.results.row : undefined;
    // The columns stay at the top level until the expert turns to the suggestions.
    const browsing = this.suggesting && document.activeElement !== this.results.box;
    if (result && result.id !== this.#followed && !browsing) {
      this.#followed = result.id;
      this.#columns.reveal(result);
    }
    for (const list of [this.results, ...this.#columns.lists]) list.box.classList.toggle("current", list === this.current);
    this.#columns.draw();
  }

  #drawResults() {
    const { results, search } = this;
    const query = results.source?.q;
    part("found").hidden = !results.source;
    part("suggested-keys").hidden = !this.suggesting || document.activeElement === results.box;
    part("result-keys").hidden = !part("suggested-keys").hidden;
    results.box.setAttribute("aria-label", this.suggesting ? "Suggestions" : "Search results");
    results.draw();
    if (results.total === undefined) return;
    const none = Boolean(query) && results.total === 0;
    part("no-results").hidden = !none;
    results.box.hidden = none;
    setText(part("result-count"), query ? count(results.total, "match", "matches") : "");
    const beyond = results.total - Math.round(results.box.scrollTop / (results.box.scrollHeight / results.total)) - results.rowsInView;
    setText(part("result-more"), beyond > 0 ? `${beyond.toLocaleString("en")} more below` : "");
    search.setAttribute("aria-expanded", String(results.total > 0));
    const active = results.box.getAttribute("aria-activedescendant");
    if (active) search.setAttribute("aria-activedescendant", active);
    else search.removeAttribute("aria-activedescendant");
  }

  async #leaveResults() {
    const row = this.current === this.results && (await this.results.selected());
    if (row) this.current = this.#columns.reveal(row);
  }
}
