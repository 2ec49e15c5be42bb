// The dialog that answers "why?". An answer is about one moment, and stays still while it is read.
// The dialog says when the site has moved on, and asks again only when told to.

import { get } from "../api.js";
import { html, put, setText } from "../dom.js";
import { moment } from "../format.js";
import { listenForWhy } from "../why.js";
import { answerParts, heading } from "./answer.js";

const MOST_WATCHED = 50;
const MOST_REMEMBERED = 50;
const DOUBLE_CLICK_MS = 500;

/** If a double click closes the dialog, its second half must not work a lever that lay beneath. */
function shieldControls() {
  document.body.classList.add("why-closing");
  setTimeout(() => document.body.classList.remove("why-closing"), DOUBLE_CLICK_MS);
}

export class WhyDialog {
  #link;
  #rewatch;
  #opener = null;
  /** The questions that led here, and last the one shown: `{name, at, fixed, answer, failed, seen, changed}`. */
  #trail = [];
  #title = html("h2", { id: "why-title", tabindex: -1 });
  #back = html("button", { type: "button", onclick: () => this.#goBack() }, "◀ Back");
  #moment = html("p", { class: "why-moment" });
  #again = html("button", { type: "button", onclick: () => this.#askAgain() }, "Ask again");
  #doubt = html("p", { class: "why-doubt", role: "status" });
  #body = html("div", { class: "why-answer", tabindex: 0, role: "region", "aria-live": "polite", "aria-label": "Explanation" });
  #dialog = html("dialog", { id: "why", "aria-labelledby": "why-title" },
    html("div", { class: "why-head" }, this.#back, this.#title,
      html("button", { type: "button", onclick: () => this.#dialog.close() }, "Close")),
    html("div", { class: "why-when" }, this.#moment, this.#again),
    this.#doubt, this.#body);

  /** `rewatch()` is called whenever `names` has changed. */
  constructor(link, rewatch) {
    this.#link = link;
    this.#rewatch = rewatch;
    document.body.append(this.#dialog);
    this.#dialog.addEventListener("close", () => this.#dialog.open || this.#closed());
    this.#dialog.addEventListener("click", ({ target, detail }) => {
      // The second half of a double click lands on the backdrop that the first half brought up.
      const outside = target === this.#dialog && detail === 1 && getSelection().isCollapsed;
      if (outside || target.closest("a[href]")) this.#dialog.close();
      if (!this.#dialog.open && detail > 0) shieldControls();
    });
    window.addEventListener("hashchange", () => this.#dialog.close());
    listenForWhy((name, at, element) => this.#open(name, at, element));
  }

  /** The variables whose changes would put the answer out of date. */
  get names() {
    return this.#watched().map(({ name }) => name);
  }

  /** Follows each frame. */
  update() {
    const question = this.#trail.at(-1);
    if (question) setText(this.#doubt, question.answer ? this.#doubtAbout(question) : "");
  }

  #watched() {
    const { answer, at } = this.#trail.at(-1) ?? {};
    return answer && at === null ? [answer, ...answer.causes].slice(0, MOST_WATCHED) : [];
  }

  #doubtAbout(question) {
    const { at, fixed } = question;
    if (fixed) return "";
    if (this.#link.at !== at) return "The page now shows another moment.";
    if (at !== null) return "";
    if (!this.#link.live) return "NOT LIVE. This answer may no longer be true.";
    const changed = this.#changedSince(question);
    return changed ? `OUT OF DATE: ${changed} has changed since this answer.` : "";
  }

  /** A change is remembered, so that the warning for a flashing lamp does not flash too. */
  #changedSince({ answer, seen, changed }) {
    const states = this.#watched().flatMap(({ name, value }) => {
      const reading = this.#link.read(name);
      const agrees = typeof value !== "boolean" || reading?.value === value;
      return reading ? [[name, `${reading.value} ${reading.quality}`, agrees]] : [];
    });
    if (answer.alarm) {
      const active = this.#link.part("alarms").some(({ name }) => name.toLowerCase() === answer.alarm.name);
      states.unshift([`the alarm ${answer.alarm.name}`, active, active === answer.alarm.active]);
    }
    for (const [name, state, agrees] of states) {
      // The first frames may be older than the answer, so nothing is remembered until they have agreed with it.
      if (agrees && !seen.has(name)) seen.set(name, state);
      if (seen.has(name) && seen.get(name) !== state) changed.add(name);
    }
    return states.find(([name, , agrees]) => changed.has(name) || !agrees)?.[0];
  }

  #open(name, at, element) {
    if (!this.#dialog.open) {
      this.#opener = element;
      this.#trail = [];
      this.#dialog.showModal();
      if (this.#link.past.playing) this.#link.past.play(false);
    }
    this.#ask(name, at);
  }

  #closed() {
    this.#trail = [];
    this.#rewatch();
    if (document.activeElement.closest("main")) return;
    // The browser could not give the focus back: a row cannot take it, or its list has been drawn again.
    const opener = this.#opener;
    const twin = `main [data-why="${CSS.escape(opener.dataset.why)}"][tabindex]`;
    const places = opener.isConnected ? [opener, opener.querySelector(twin)] : [];
    [...places, document.querySelector(twin)].find((each) => each?.hasAttribute("tabindex"))?.focus({ preventScroll: true });
  }

  #goBack() {
    this.#trail.pop();
    this.#draw();
    this.#title.focus();
  }

  #askAgain() {
    const { name, at, fixed, answer, failed } = this.#trail.at(-1);
    if (!answer && !failed) return;
    this.#trail.pop();
    this.#ask(name, fixed ? at : null, this.#again);
  }

  async #ask(name, fixedAt, focus = this.#title) {
    const at = fixedAt ?? this.#link.at;
    const question = { name, at, fixed: fixedAt !== null, seen: new Map(), changed: new Set() };
    this.#trail = [...this.#trail.slice(-MOST_REMEMBERED), question];
    this.#draw();
    (focus.hidden ? this.#title : focus).focus();
    try {
      question.answer = await get("why", at === null ? { name } : { name, at: Math.round(at) });
    } catch (error) {
      question.failed = error.message;
    }
    if (question === this.#trail.at(-1)) this.#draw();
  }

  #draw() {
    const { name, at, fixed, answer, failed } = this.#trail.at(-1);
    const time = at ?? (answer && Date.parse(answer.time));
    setText(this.#title, answer ? heading(answer) : `Why? ${name}`);
    put(this.#moment, at !== null && html("strong", { class: "badge" }, "PAST"), time != null && ` At ${moment(time)} UTC`);
    this.#back.hidden = this.#trail.length < 2;
    this.#again.hidden = fixed && !failed;
    this.#body.setAttribute("aria-busy", !answer && !failed);
    put(this.#body, answer ? answerParts(answer, at)
      : failed ? html("p", { class: "problem", role: "alert" }, `No answer. ${failed}`)
      : html("p", { class: "note" }, "Working it out…"));
    this.#body.scrollTop = 0;
    this.#rewatch();
    this.update();
  }
}
