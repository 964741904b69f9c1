// Turns keys and clicks into the scoring screen's commands.

import { closeSearch, commands, find, run, runInList, screen, startExact, take, travel } from "./commands.js";
import { exactInput, parseScore } from "./control.js";
import { isSuggestionKey } from "./finder.js";
import { withStorage } from "./shelf.js";
import { say } from "./status.js";
import { part, typed } from "./view.js";

const LISTS_ONLY_KEY = "taxoweb/keys-in-lists-only";

const listsOnly = typed("lists-only", HTMLInputElement);
const { finder, question, passage } = screen;
const { search } = finder;

/** Keys that work wherever no text is being typed. @type {Record<string, (() => void) | undefined>} */
const shortcuts = {
  ...Object.fromEntries([..."0123456789"].map((digit) => [digit, () => run(() => screen.score(Number(digit) / 10))])),
  r: commands["rule-out"],
  x: commands.clear,
  u: commands.undo,
  f: commands.force,
  n: commands.done,
  q: commands.question,
  // In a group, the expert first has to see which one is selected.
  y: () => (question.categories.length > 1 && document.activeElement !== question.box ? commands.question() : commands.yes()),
  o: commands.no,
  "<": commands.previous,
  ">": commands.skip,
  "!": commands.flag,
  "/": commands.search,
  "?": commands.help,
  ".": startExact,
  ",": startExact,
  Escape: () => (screen.steps.refusal ? commands.dismiss() : closeSearch()),
};

/** @param {number} rows */
const move = (rows) => run(() => finder.move(rows));

/** Keys that have another meaning on a button or a link. @type {Record<string, (() => void) | undefined>} */
const listKeys = {
  ArrowDown: () => move(1),
  ArrowUp: () => move(-1),
  PageDown: () => move(finder.current.rowsInView),
  PageUp: () => move(-finder.current.rowsInView),
  End: () => move(Infinity),
  Home: () => move(-Infinity),
  ArrowRight: () => run(() => finder.step(1)),
  ArrowLeft: () => run(() => finder.step(-1)),
  Enter: () => run(() => screen.score(1)),
  Delete: commands.clear,
};

/** @type {Record<string, (() => void) | undefined>} */
const questionKeys = {
  ArrowRight: () => question.move(1),
  ArrowDown: () => question.move(1),
  ArrowLeft: () => question.move(-1),
  ArrowUp: () => question.move(-1),
  End: () => question.move(Infinity),
  Home: () => question.move(-Infinity),
  Enter: () => (question.settled ? commands.done() : commands.yes()),
};

/** @param {string} key */
function searchKey(key) {
  const empty = search.value.trim() === "";
  const numbered = isSuggestionKey(search.value) && (passage.underWay || Number(search.value) <= finder.suggestionCount);
  if (numbered && key === "r") return () => [take, commands["rule-out"]].forEach((step) => step());
  if (key === "Enter" && (empty || numbered)) return take;
  if (key === "ArrowUp" && empty) return commands.question;
  if (key === "ArrowDown") return () => runInList(() => finder.move(0));
  if (key === "Escape") return closeSearch;
  if (key === "Enter") return () => runInList(() => screen.score(1));
  return empty && [..."/?<>!"].includes(key) ? shortcuts[key] : undefined;
}

function leaveExact() {
  exactInput.value = "";
  exactInput.removeAttribute("aria-invalid");
  finder.takeFocus();
}

/**
 * What a key does where the focus is, if anything.
 * @param {KeyboardEvent} event
 */
function actionFor(event) {
  const { target } = event;
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  if (document.querySelector("dialog[open]") || event.isComposing) return undefined;
  if ((event.ctrlKey || event.metaKey || event.altKey) && !event.getModifierState("AltGraph")) {
    const undo = key === "z" && !event.altKey && !event.shiftKey && !(target instanceof HTMLInputElement);
    return undo ? commands.undo : undefined;
  }
  if (passage.justRefused && (key === "r" || key === "n") && !search.value) return () => {};
  if (target === search) return searchKey(key);
  if (target === exactInput) return key === "Escape" ? leaveExact : undefined;
  // Digits would score the cursor's category, which is not what the expert is looking at.
  if (target === question.box) return questionKeys[key] ?? (/^[\d.,x]$/.test(key) ? undefined : shortcuts[key]);
  const inList = Boolean(finder.listOf(target));
  if (!inList && listsOnly.checked) return undefined;
  const onControl = target instanceof Element && target.closest("a, button, summary, section[tabindex], aside[tabindex]") && !inList;
  return shortcuts[key] ?? (onControl ? undefined : listKeys[key]);
}

document.addEventListener("keydown", (event) => {
  const action = actionFor(event);
  if (!action) return;
  event.preventDefault();
  // A held key moves the cursor, but must not score or undo over and over.
  if (!event.repeat || /^(Arrow|Page)/.test(event.key)) action();
});

// Tab brings the cursor along to the list that it lands on.
document.addEventListener("keyup", ({ key, target }) => {
  const list = key === "Tab" && finder.listOf(target);
  if (list) run(() => finder.pick(list, Math.max(list.index, 0)));
});

part("scoring").addEventListener("click", ({ target, detail }) => {
  const button = target instanceof Element ? target.closest("button") : null;
  if (!button || button.getAttribute("aria-disabled") === "true") return;
  const { command, category } = button.dataset;
  // The second half of a double click would put down the next item unseen.
  if (detail === 2 && (command === "done" || command === "skip")) return search.focus();
  // After a click the keys go on where the cursor is; whoever came by Tab keeps their place.
  if (detail > 0 && button.type === "button") finder.takeFocus();
  if (command) commands[command]();
  else if (category) runInList(() => finder.goTo(category));
  else if (button.value) run(() => screen.score(Number(button.value)));
});

question.box.addEventListener("click", ({ target }) => {
  const index = [...question.box.children].findIndex((option) => target instanceof Node && option.contains(target));
  if (index >= 0) question.select(index);
});

part("exact-form").addEventListener("submit", (event) => {
  event.preventDefault();
  const score = parseScore(exactInput.value);
  if (score === undefined) {
    exactInput.setAttribute("aria-invalid", "true");
    say("A score is a number from 0 to 1, such as 0.35.");
    return;
  }
  leaveExact();
  runInList(() => screen.score(score));
});

search.addEventListener("input", find);
addEventListener("popstate", () => travel(() => screen.load(location.pathname)));
withStorage((storage) => (listsOnly.checked = storage.getItem(LISTS_ONLY_KEY) === "true"));
listsOnly.addEventListener("change", () => withStorage((storage) => storage.setItem(LISTS_ONLY_KEY, String(listsOnly.checked))));

screen.start();
if (search.value) find(); // typed before this script arrived
if (document.activeElement === document.body) search.focus();
