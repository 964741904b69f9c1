// The project board: live rows, a search that answers as you type, and keys to decide with.

import { acceptSettled, decideGroup, decideResults, listBatches, markGold } from "./board-batches.js";
import { accept, choose, open, sendBack, undo } from "./board-decide.js";
import { dismissFailures, element } from "./board-state.js";
import { focusCurrent, move } from "./board-rows.js";
import { follow, refresh } from "./refresh.js";

/** A busy project changes all the time, and rows that move faster than this cannot be read. */
const REST_MS = 300;

const form = /** @type {HTMLFormElement} */ (element("board-search"));
const box = /** @type {HTMLInputElement} */ (form.querySelector("[name=q]"));

function search() {
  const address = new URL(form.action);
  for (const [name, value] of new FormData(form)) {
    if (value !== "") address.searchParams.set(name, String(value));
  }
  history.replaceState(null, "", address);
  void refresh();
}

/** @type {Record<string, () => unknown>} */
const moves = { j: () => move(1), ArrowDown: () => move(1), k: () => move(-1), ArrowUp: () => move(-1) };

/** @type {Record<string, () => unknown>} */
const actions = {
  ...moves,
  a: accept, c: choose, g: decideGroup, s: sendBack, o: open, u: undo,
  A: acceptSettled, D: decideResults, B: listBatches,
  ...(document.querySelector('[data-key="G"]') && { G: markGold }),
  "/": () => { box.focus(); box.select(); },
  "?": () => /** @type {HTMLDialogElement} */ (element("keys")).showModal(),
  Escape: dismissFailures,
};

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || event.isComposing || document.querySelector("dialog[open]")) return;
  if (target === box && key === "ArrowDown") {
    event.preventDefault();
    return focusCurrent();
  }
  if (target instanceof Element && target.matches("input:not([type=checkbox]), select")) return;
  const action = key === "Enter" && target === document.body ? open : actions[key];
  if (!action) return;
  event.preventDefault();
  // A key held down must not sign off rows that nobody has read.
  if (!event.repeat || key in moves) action();
});

document.addEventListener("click", ({ target, detail }) => {
  const key = target instanceof Element && target.closest("[data-key]")?.getAttribute("data-key");
  // The second half of a double click would decide the next row unread.
  if (key && (detail !== 2 || key in moves)) actions[key]?.();
});

form.addEventListener("input", search);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  document.addEventListener("refreshed", focusCurrent, { once: true });
  search();
});
follow(REST_MS);
