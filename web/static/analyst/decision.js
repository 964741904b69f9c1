// The controls that decide an item. A key presses the button that names it in aria-keyshortcuts.

import { pickCategory } from "./picker.js";
import { refresh } from "./refresh.js";
import { send } from "./send.js";

/** @typedef {{categories: string[], labels: {name: string}[]}} Decision */

const KEYS_IN_PANEL = "taxoweb.decision-keys-in-panel";

/**
 * What each button does, given its value. Each resolves to the words that report it.
 * @param {string} itemApi
 * @param {string} projectApi
 * @returns {Record<string, (value: string) => Promise<string>>}
 */
function changes(itemApi, projectApi) {
  const decision = `${itemApi}/decision`;

  /** The page may not show it yet. */
  async function inForce() {
    /** @type {Decision} */
    const { categories } = await send("GET", decision);
    if (categories.length === 0) throw new Error("The item is not decided yet. Accept a category first.");
    return categories;
  }

  /** @param {string[]} categories */
  async function decide(categories) {
    /** @type {Decision} */
    const { labels } = await send("PUT", decision, { categories });
    return `Saved: ${labels.map(({ name }) => name).join("; ")}.`;
  }

  return {
    async accept(id) {
      if (id === "") throw new Error("The scores have no leader. Choose a category instead.");
      return decide([id]);
    },
    choose: (id) => decide([id]),
    add: async (id) => decide([...new Set([...await inForce(), id])]),
    keep: async () => decide(await inForce()),
    async reverse() {
      await inForce();
      await send("DELETE", decision);
      return "Reversed. The item is undecided again.";
    },
    async sendBack() {
      await send("POST", `${itemApi}/send-back`);
      return "Sent back. The queue will hand it to one more expert.";
    },
    async variants(group) {
      /** @type {{matched: number, changed: number}} */
      const { matched, changed } = await send("POST", `${projectApi}/decisions`, { group, categories: await inForce() });
      const others = matched - 1;
      if (others === 0) return "The group has no other item.";
      const rest = changed < others ? " The rest were decided already; the board can replace a whole group's decisions." : "";
      return `Applied to ${changed} of ${others} other ${others === 1 ? "variant" : "variants"}.${rest}`;
    },
    async gold(value) {
      await send("PUT", `${itemApi}/gold`, { gold: value === "true" });
      return value === "true" ? "Marked as gold. Experts will get it, unmarked, among their items." : "No longer gold.";
    },
  };
}

/** @param {HTMLElement} panel */
export function offerDecisions(panel) {
  const { itemApi = "", projectApi = "" } = panel.dataset;
  const change = changes(itemApi, projectApi);
  const outcome = /** @type {HTMLElement} */ (document.getElementById("outcome"));
  /** Changes are made in the order of their keys. It resolves to whether the latest was saved. */
  let pending = Promise.resolve(true);
  let unsaved = 0;
  let leaving = false;

  /** @param {() => Promise<string>} work */
  function enqueue(work) {
    unsaved++;
    const mine = (pending = pending.then(work).then((words) => report(words, true), (error) => report(error.message, false)));
    // A failure holds back only the keys that were pressed before it could be read.
    void mine.then(() => { if (pending === mine) pending = Promise.resolve(true); });
  }

  /**
   * @param {string} words
   * @param {boolean} saved
   */
  function report(words, saved) {
    unsaved--;
    outcome.textContent = words;
    outcome.toggleAttribute("data-failed", !saved);
    void refresh();
    return saved;
  }

  /** @param {string} address */
  async function leave(address) {
    leaving = true;
    if (await pending) location.assign(address);
    else leaving = false;
  }

  /** @param {HTMLButtonElement} button */
  async function press({ value, dataset: { action = "" } }) {
    if (action === "help") return /** @type {HTMLDialogElement} */ (document.getElementById("help")).showModal();
    if (action === "choose" || action === "add") {
      const category = await pickCategory(itemApi, action === "add" ? "Add a category" : undefined);
      if (!category) return;
      value = category.id;
    }
    enqueue(() => change[action](value));
  }

  document.addEventListener("click", (event) => {
    const control = event.target instanceof Element && event.target.closest("[data-action]");
    // A double click on "Send back" asks for one more expert, not two.
    if (control instanceof HTMLButtonElement && !leaving && event.detail !== 2) void press(control);
    if (control instanceof HTMLAnchorElement && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
      event.preventDefault();
      void leave(control.href);
    }
  });
  addEventListener("beforeunload", (event) => {
    if (unsaved > 0) event.preventDefault();
  });
  addEventListener("pageshow", () => { leaving = false; });
  listenForKeys();
}

function listenForKeys() {
  const inPanel = /** @type {HTMLInputElement} */ (document.getElementById("keys-in-panel"));
  document.addEventListener("keydown", (event) => {
    const { target } = event;
    if (event.repeat || event.metaKey || (event.ctrlKey || event.altKey) && !event.getModifierState("AltGraph")) return;
    if (!(target instanceof Element) || target.closest("dialog[open], input:not([type=checkbox])")) return;
    if (inPanel.checked && !target.closest("[data-action]")) return;
    const shortcut = (event.shiftKey && /^[a-z]$/i.test(event.key) ? "Shift+" : "") + event.key.toLowerCase();
    const control = document.querySelector(`[aria-keyshortcuts="${CSS.escape(shortcut)}"]`);
    if (!(control instanceof HTMLElement)) return;
    event.preventDefault();
    control.click();
  });
  inPanel.addEventListener("change", () => localStorage.setItem(KEYS_IN_PANEL, String(inPanel.checked)));
  try {
    inPanel.checked = localStorage.getItem(KEYS_IN_PANEL) === "true";
  } catch {
    // A browser that refuses storage asks again on each page.
  }
}
