// The expert's own ranking and positive scores.

import { ancestry, count, expected, make, margin, part, rangeBar, setText } from "./view.js";

/** @typedef {{id: string, name: string, path?: string}} Category */

const POSITIVE = { positive: "1" };
const LISTED_SCORES = 30;

/**
 * @param {import("./api.js").Ranking | undefined} ranking
 * @param {import("./catalog.js").Catalog} catalog
 */
export function drawSide(ranking, catalog) {
  const { total = 0 } = catalog.peek(POSITIVE, 0);
  const scores = Array.from({ length: Math.min(total, LISTED_SCORES) }, (_, index) => catalog.peek(POSITIVE, index).row ?? []).flat();
  drawRanking(ranking);
  drawScores(scores, total);
  drawNudge(ranking, scores);
  part("only-virtual").hidden = total === 0 || total > scores.length || scores.some(({ end }) => end);
}

/**
 * Fills a list with buttons that lead to categories. The buttons are reused, so that none loses the focus.
 * @template {Category} T
 * @param {HTMLElement} list
 * @param {T[]} categories
 * @param {(category: T) => (Node | string)[]} figures
 * @param {(category: T) => boolean} [unexplored]
 */
function drawEntries(list, categories, figures, unexplored) {
  const drawn = JSON.stringify(categories);
  if (lastDrawn.get(list) === drawn) return;
  lastDrawn.set(list, drawn);
  categories.forEach((category, index) => {
    const button = list.children[index]?.firstElementChild ?? list.appendChild(make("li", "", make("button", "entry"))).children[0];
    const path = make("span", "row-path truncate", ancestry(category));
    if (unexplored?.(category)) path.prepend(make("em", "unexplored", "unexplored"), " ");
    button.classList.toggle("faint", Boolean(unexplored?.(category)));
    button.setAttribute("data-category", category.id);
    button.setAttribute("title", category.path ?? category.name);
    button.replaceChildren(make("span", "row-label", make("span", "row-name truncate", category.name), path), make("span", "row-figures", ...figures(category)));
  });
  for (const spare of [...list.children].slice(categories.length)) {
    if (spare.contains(document.activeElement)) part("column0").focus();
    spare.remove();
  }
}

/** @type {WeakMap<HTMLElement, string>} */
const lastDrawn = new WeakMap();

/**
 * @param {import("./api.js").Ranking["top"]} top
 * @param {number} passesLeft
 */
function describeSampling(top, passesLeft) {
  const error = Math.max(0, ...top.map((entry) => entry.error));
  const guessed = passesLeft > 1;
  const unsure = guessed ? [] : top.filter((entry) => entry.too_close).map(({ name }) => name);
  const names = unsure.length > 2 ? `${unsure[0]} and ${unsure.length - 1} others` : unsure.join(" and ");
  return [
    error > 0 && `${guessed ? "A first guess" : "Sampled"}: values may be off by${margin(error)}.`,
    names && `Too close to call: ${names} may belong lower.`,
    passesLeft > 0 && "Refining…",
  ].filter(Boolean).join(" ");
}

/** @param {import("./api.js").Ranking | undefined} ranking */
function drawRanking(ranking) {
  // Categories that are ruled out tie at 0, so which of them fill the top-k says nothing.
  const top = ranking?.scored ? ranking.top.filter(({ max }) => max > 0) : [];
  part("exhausted").hidden = !ranking?.scored || top.length === ranking.top.length;
  setText(part("exhausted"), top.length > 0 ? "Everything else is ruled out." : "Every end category is ruled out. If that is a slip, undo it.");
  part("unscored").hidden = !ranking || ranking.scored;
  part("settled").hidden = !(ranking?.scored && ranking.settled);
  part("sampled").hidden = !top.some((entry) => entry.error > 0 || entry.too_close);
  setText(part("sampled"), describeSampling(top, ranking?.passes_left ?? 0));
  setText(part("open"), ranking ? `${count(ranking.open, "end category", "end categories")} open` : "");
  drawEntries(part("top"), top, ({ min, max, mean, error }) => [rangeBar(min, max, mean), make("span", "row-value", expected(mean, error))], (entry) => Boolean(entry.unexplored));
}

/**
 * @param {import("./api.js").Row[]} rows The highest first.
 * @param {number} total
 */
function drawScores(rows, total) {
  part("mine").hidden = total === 0;
  setText(part("mine-count"), total > rows.length ? `the highest ${rows.length} of ${total}` : "");
  drawEntries(part("scores"), rows, ({ score }) => [make("span", "row-value score", String(score))]);
}

/**
 * Points to "rule out the rest" while the ranking says more about what is unscored than about what is scored.
 * @param {import("./api.js").Ranking | undefined} ranking
 * @param {Category[]} praised Those with a positive score: without one, ruling out the rest leaves nothing.
 */
function drawNudge(ranking, praised) {
  /** @type {(upper: Category, lower: Category) => boolean} */
  const contains = (upper, lower) => Boolean(lower.path?.startsWith(`${upper.path} > `));
  // Ruling out the rest leaves open what lies under these.
  const deepest = praised.filter((upper) => !praised.some((lower) => contains(upper, lower)));
  const crowding = ranking?.scored ? ranking.top.filter((entry) => entry.unexplored && !deepest.some((upper) => contains(upper, entry))) : [];
  const due = praised.length > 0 && crowding.length > 0;
  part("nudge").hidden = !due;
  part("rule-out").classList.toggle("due", due);
}
