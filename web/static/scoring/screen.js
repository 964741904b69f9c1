// Joins the parts of the scoring screen, and takes it from one item to the next.

import { itemURL, RequestError } from "./api.js";
import { Catalog } from "./catalog.js";
import { drawControl } from "./control.js";
import { Finder } from "./finder.js";
import { hideBrokenImage, loadItem, pageURL, shownItem, shownSuggestions } from "./item.js";
import { leaves, Outbox, sameItem, scoresIn } from "./outbox.js";
import { Outline } from "./outline.js";
import { OwnRanking } from "./own-ranking.js";
import { Passage } from "./passage.js";
import { showProgress } from "./progress.js";
import { Question } from "./question.js";
import { drawSide } from "./side.js";
import { describeSent, drawRefusal, drawSaving, say } from "./status.js";
import { Steps } from "./steps.js";
import { Halt, Turns } from "./turns.js";
import { part } from "./view.js";

export class ScoringScreen {
  #turns = new Turns((error) => this.#afterTurn(error));
  passage = new Passage();
  question = new Question();
  #outline = new Outline();
  #catalog = new Catalog(this.#outline, () => this.#redraw());
  #outbox = new Outbox(part("item").dataset.user ?? "", {
    change: () => this.#outboxChanged(),
    sent: (entry, answer) => this.#sent(entry, answer),
    refused: (_, message) => this.#refused(message),
  });
  steps = new Steps(this.#outbox, () => this.#outboxChanged());
  finder = new Finder({
    catalog: this.#catalog,
    shown: (row, list) => ({ ...this.#shown(row), reason: this.finder.reasonFor(row, list) }),
    onPick: (list, index) => this.run(() => this.finder.pick(list, index)),
    // On a category with subcategories it means "open", as in a file manager, which the first click has done.
    onDoubleClick: (list) => this.run(async () => (await list.selected())?.children === 0 && this.score(1)),
  });
  /** This item's scores in the outbox. @type {Map<string, number | null>} */
  #unsent = new Map();
  #ranking = new OwnRanking(() => {
    this.#catalog.expire();
    this.#followQuestion();
  });
  /** The "done" whose answer leads to the next item. @type {{id: string, late?: boolean, answer?: import("./outbox.js").Answer} | undefined} */
  #leaving;
  #saved = false;
  #drawing = false;

  start() {
    hideBrokenImage();
    this.#open();
    this.#outbox.flush();
    const refit = () => {
      this.finder.keepInView();
      this.#redraw();
    };
    new ResizeObserver(refit).observe(part("columns"));
    // A window that changes size and changes back within a frame loses its scroll unseen by the observer.
    addEventListener("resize", refit);
    this.finder.results.box.addEventListener("scroll", () => this.#redraw(), { passive: true });
  }

  /** @param {number | null} score Null clears it. */
  async score(score) {
    const { finder } = this;
    if (this.passage.blind && finder.suggesting && finder.current === finder.results) {
      this.readySearch();
      finder.suggest(0);
      this.passage.refuse("Those keys came before this item was on show");
    }
    const row = await finder.current.selected();
    if (!row) {
      if (finder.current !== finder.results) throw new Halt("Choose a category first.");
      finder.search.value = finder.results.source?.q ?? "";
      finder.search.focus();
      throw new Halt("No category matches, so nothing was scored.");
    }
    this.steps.give(row, score);
  }

  /**
   * Puts the item down and opens the next.
   * @param {import("./outbox.js").Leaving} kind
   * @param {string} [note]
   */
  async leave(kind, note) {
    if (this.steps.hold(kind, note)) return this.#stay();
    const waiting = () => this.steps.waiting.at(-1);
    const last = waiting();
    /** @type {{id: string, late?: boolean, answer?: import("./outbox.js").Answer}} */
    const leaving = { id: last?.kind === kind && last.note === note ? last.id : this.#outbox.add({ ...this.steps.item, kind, note }) };
    this.#leaving = leaving;
    do await this.#outbox.flush();
    while (waiting() && !this.#outbox.obstacle);
    if (waiting()) {
      leaving.late = true;
      // The focus stays in the search box, where the letters of a name typed ahead cannot act as commands.
      throw new Halt("Noted. The next item opens when this one is saved.");
    }
    if (!leaving.answer && (this.steps.refusal || !this.#saved)) return this.#stay();
    return this.load(pageURL(this.steps.item.project, leaving.answer?.next));
  }

  /** Applies a refused score, and goes on to the next item if that waited for it. */
  async force() {
    const last = this.steps.force();
    if (!last) return;
    this.readySearch();
    await this.leave(/** @type {import("./outbox.js").Leaving} */ (last.kind), last.note);
  }

  /** @param {string} url */
  async load(url) {
    await loadItem(url);
    this.#open();
  }

  async previous() {
    const { previous } = part("item").dataset;
    if (!previous) throw new Halt("You have had no item before this one.");
    await this.load(pageURL(this.steps.item.project, previous));
    // The search box has the focus, where "n" is a letter.
    say("Press > to return to the queue.");
  }

  /** Empties the search box and focuses it, for whatever is typed next is about the next item. */
  readySearch() {
    this.finder.search.value = "";
    this.finder.search.focus();
  }

  /**
   * Queues one of the expert's commands. Whoever works on after a delayed "done" is not moved to another item in mid-stroke.
   * @param {() => unknown} command
   * @param {boolean} [replaceable]
   * @param {boolean} [blind] Whether it was typed before its item was on show.
   */
  run(command, replaceable, blind = this.passage.underWay) {
    if (this.#leaving?.late) this.#leaving = undefined;
    this.#turns.add(() => {
      this.passage.blind = blind;
      return command();
    }, replaceable);
  }

  /**
   * Ends a "done" that was refused or waits for a refusal's answer.
   * @returns {never}
   */
  #stay() {
    const { finder } = this;
    if (!finder.search.value) {
      finder.search.value = finder.results.source?.q ?? "";
      finder.takeFocus();
    }
    throw new Halt("");
  }

  #open() {
    this.steps.item = shownItem();
    const url = itemURL(this.steps.item.project, this.steps.item.item);
    this.#leaving = undefined;
    this.#catalog.open(`${url}/categories`);
    this.finder.reset(shownSuggestions());
    this.question.clear();
    showProgress(this.steps.item.project);
    part("previous").setAttribute("aria-disabled", String(!part("item").dataset.previous));
    this.#ranking.follow(url, () => {
      this.#outbox.flush();
      this.#outline.load(`${url}/categories`);
    });
    this.#outboxChanged();
  }

  #followQuestion() {
    const waiting = this.steps.waiting.length > 0;
    this.question.follow(itemURL(this.steps.item.project, this.steps.item.item), waiting ? undefined : this.#ranking.newest?.revision);
  }

  /**
   * @param {import("./outbox.js").Entry} entry
   * @param {import("./outbox.js").Answer} answer
   */
  #sent(entry, answer) {
    this.#saved = true;
    const here = sameItem(entry, this.steps.item);
    say(here || leaves(entry) ? describeSent(entry, answer) : `On “${entry.title}”: ${describeSent(entry, answer)}`);
    if (!here) return;
    if (entry.category) this.#catalog.record(entry.category.id, entry.category.score);
    if (!leaves(entry)) this.#ranking.offer(answer);
    if (entry.id !== this.#leaving?.id) return;
    this.#leaving.answer = answer;
    if (!this.#leaving.late) return;
    this.readySearch();
    this.#turns.add(this.passage.through(() => this.load(pageURL(entry.project, answer.next))));
  }

  /** @param {string} message */
  #refused(message) {
    this.#saved = false;
    say(this.steps.refusal?.message === message ? "" : message);
  }

  #outboxChanged() {
    this.#unsent = scoresIn(this.steps.waiting);
    this.#followQuestion();
    const { refusal } = this.steps;
    if (!refusal && part("refusal").contains(document.activeElement)) this.finder.takeFocus();
    drawRefusal(refusal, this.steps.item);
    drawSaving(this.#outbox, this.#saved);
    this.#redraw();
  }

  /** @param {import("./api.js").Row} row */
  #shown(row) {
    return this.#unsent.has(row.id) ? { ...row, score: this.#unsent.get(row.id) ?? undefined, unsent: true } : row;
  }

  /** @param {unknown} error */
  #afterTurn(error) {
    if (error) this.passage.abandon();
    if (error instanceof Halt || error instanceof RequestError) {
      if (error.message) say(error.message);
    } else if (error) reportError(error);
    // A search that was dropped with the failed command is still in the box.
    const { finder } = this;
    const text = finder.search.value;
    if (error && text.trim() !== (finder.results.source?.q ?? "")) this.#turns.add(() => finder.find(text));
    this.#redraw();
  }

  #redraw() {
    if (this.#drawing) return;
    this.#drawing = true;
    queueMicrotask(() => {
      this.#drawing = false;
      this.#draw();
    });
  }

  #draw() {
    const { finder } = this;
    finder.draw();
    const { row } = finder.current;
    if (row || finder.current.total !== undefined) drawControl(row && this.#shown(row), finder.ancestors);
    drawSide(this.#ranking.newest, this.#catalog);
  }
}
