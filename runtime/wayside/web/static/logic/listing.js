// Lines of Structured Text with their terms marked, and beside each what web/logic/margin.py notes for it.

import { html, setText } from "../dom.js";
import { asks } from "../why.js";
import { valueWord } from "./signals.js";
import { timerNow, timerSignals } from "./timers.js";

const TERM_TITLES = { blocks: "This term blocks", holds: "This term makes it TRUE", unknown: "This term is unknown" };

/** One element for each line. `numbers` are the file's, where they do not simply count from 1. */
export function codeLines({ lines, notes, terms, numbers }, faultLine, signals) {
  const judged = terms.map((term) => new Term(term, signals));
  return lines.map((pieces, index) => {
    const number = numbers?.[index] ?? index + 1;
    const unkept = notes[index].filter((note) => note.unkept && note.here === undefined);
    const beginning = new Set(pieces.map(({ term }) => judged[term]).filter((term) => term && !term.begun));
    return html("div", { class: number === faultLine ? "line faulted" : "line", "data-line": number },
      html("span", { class: "number" }, number === faultLine ? "FAULT" : String(number)),
      html("code", null, code(pieces, judged)),
      html("span", { class: "values" },
        [...beginning].map((term) => term.spoken()),
        notes[index].map((note) => !unkept.includes(note) && shown(note, judged, signals)),
        unkept.length > 0 && html("span", null, `${unkept.map(({ label }) => label).join(", ")} `, notKept())));
  });
}

export function listingKey() {
  const sample = (state, words) => html("span", { class: "term first series", "data-state": state }, words);
  return html("span", { class: "key terms" }, "Terms: ",
    sample("blocks", "blocks"), sample("holds", "makes it TRUE"), sample("unknown", "unknown"));
}

/**
 * One term of a condition. `helps` has a signal for the whole, and for each part down to the term itself.
 * It is in `series` if there is an AND around it. Any other is only one of the ways that are all shut.
 */
class Term {
  state = "";
  begun = false;
  #text;
  #followers = [];

  constructor({ helps, runs, result, text, series = false }, signals) {
    this.series = series;
    this.#text = text;
    signals.watch([...helps, runs, result], () => {
      const values = helps.map((signal) => signals.value(signal));
      const kept = signals.value(result);
      // A variable that holds something else has been assigned again, or forced, or this line did not run.
      const overruled = typeof kept === "boolean" && values[0] === !kept;
      const counts = signals.running && signals.value(runs) !== false && !overruled;
      const all = (wanted) => counts && values.every((value) => value === wanted);
      this.state = all(false) ? "blocks" : all(true) ? "holds" : all(undefined) ? "unknown" : "";
      for (const follow of this.#followers) follow();
    });
  }

  follow(draw) {
    this.#followers.push(draw);
  }

  /** The part of it that stands on one line. */
  element() {
    const element = html("span", { class: this.begun ? "term" : "term first" });
    element.classList.toggle("series", this.series);
    this.begun = true;
    this.follow(() => {
      element.dataset.state = this.state;
      element.title = TERM_TITLES[this.state] ?? "";
    });
    return element;
  }

  spoken() {
    const element = html("span", { class: "spoken" });
    this.follow(() => setText(element, this.state === "blocks" ? `Blocked by ${this.#text}. ` : ""));
    return element;
  }
}

function code(pieces, terms) {
  const parts = [];
  pieces.forEach((piece, index) => {
    if (piece.term === undefined) return parts.push(word(piece));
    if (piece.term !== pieces[index - 1]?.term) parts.push(terms[piece.term].element());
    parts.at(-1).append(word(piece));
  });
  return parts;
}

function word({ text, kind, variable, file }) {
  if (kind !== "instance") return kind ? html("span", { class: kind, title: variable }, text) : text;
  return html("a", { href: `#logic?${new URLSearchParams({ file, instance: variable })}`, title: variable }, text);
}

function shown(note, terms, signals) {
  if (note.remark) return html("i", null, note.label);
  if (note.timer) return timer(note.label, note.timer, signals);
  if (note.timers) return note.timers.map((each) => timer(`${note.label}.${each.label}`, each, signals, true));
  if (note.counter) return counter(note, signals);
  const label = [note.label, note.picks && picked(note.picks, signals), " "];
  if (note.count) {
    const address = `#tags?${new URLSearchParams({ search: note.search })}`;
    return html("span", null, label, html("a", { href: address }, `${note.count} values`));
  }
  if (note.members) {
    return html("span", { class: "members" }, label, "(",
      note.members.map(([name, signal], n) => [n > 0 && ", ", chip([name, " "], { signal }, [], signals)]), ")");
  }
  if (note.unkept) return html("span", null, label, notKept(), aside(note, signals));
  return chip(label, note, (note.terms ?? []).map((number) => terms[number]), signals);
}

function notKept() {
  return html("i", { title: "The logic does not keep this value from one scan to the next" }, "not kept");
}

/** Which element the indexes pick now. */
function picked(indexes, signals) {
  const element = html("span", { class: "picked" });
  signals.watch(indexes, () => setText(element, `→[${indexes.map((it) => valueWord(signals.value(it))).join(", ")}]`));
  return element;
}

function chip(label, note, terms, signals) {
  const { signal, picks = [], constant } = note;
  const value = html("span", { class: "value" });
  const more = note.here !== undefined && aside(note, signals);
  const askable = !constant && (picks.length > 0 || signals.name(signal));
  const element = html("span", askable ? { role: "button", tabindex: -1 } : null, label, value, more);
  const draw = () => {
    const [name, held, doubt] = [signals.name(signal), signals.held(signal), signals.doubt(signal)];
    const outside = !name && picks.length > 0 && picks.every((index) => signals.value(index) !== undefined);
    const blocks = terms.some(({ state }) => state === "blocks");
    setText(value, outside ? "no such element" : (valueWord(held) || "''") + (doubt ? ` (${doubt})` : ""));
    value.dataset.value = typeof held === "boolean" && !doubt ? held : "";
    element.classList.toggle("blocks", blocks);
    element.classList.toggle("series", terms.some(({ series }) => series));
    element.classList.toggle("doubtful", Boolean(doubt) && doubt !== "halted");
    for (const attribute of ["data-tag", "data-why", "aria-label"]) element.removeAttribute(attribute);
    if (name) element.dataset.tag = name;
    if (askable) asks(element, name, element.textContent + (blocks ? ", blocks" : ""));
  };
  if (askable && signals.name(signal)) element.dataset.why = signals.name(signal);
  signals.watch([signal, ...picks, ...(more ? [note.here, note.runs] : [])], draw);
  for (const term of terms) term.follow(draw);
  return element;
}

/** Says so where the value at this line is not the one after the scan. */
function aside({ signal, here, runs, again, assigned, unkept }, signals) {
  const element = html("span", { class: "aside" });
  signals.watch([signal ?? here, here, runs], () => {
    const [after, now] = [signals.power(signal), signals.power(here)];
    const where = again ? `set again at line ${again}` : "also set elsewhere";
    let words = "";
    if (unkept) words = now === undefined ? "" : `${valueWord(now)} here`;
    else if (after === undefined || now === after) words = "";
    else if (typeof now === "boolean") words = `${valueWord(now)} here, ${where}`;
    else if (!assigned) words = where;
    setText(element, words && signals.value(runs) !== false ? ` (${words})` : "");
  });
  return element;
}

function timer(label, given, signals, onlyRunning = false) {
  const bar = html("progress", { max: 1, "aria-hidden": "true" });
  const words = html("span", { class: "value" });
  const element = html("span", { class: "timer", hidden: onlyRunning }, `${label} `, html("span", null, bar, words));
  signals.watch(timerSignals(given), () => {
    const { state, part, progress, outlook } = timerNow(given, signals);
    element.dataset.timer = state;
    element.hidden = onlyRunning && state !== "running";
    bar.value = part;
    setText(words, (state === "running" ? [progress, outlook] : [outlook, progress]).filter(Boolean).join(", "));
  });
  return element;
}

/** After the scan a loop's counter is past its end, so the user says which trip to show. */
function counter({ label, counter: signal, limits: [start, end, step], within }, signals) {
  const field = html("input", {
    type: "number",
    oninput: () => /^-?\d{1,15}$/.test(field.value) && signals.pick(signal, String(Number(field.value))),
  });
  const outside = html("span", { class: "aside" });
  const move = (way, words) => html("button", {
    type: "button",
    tabindex: -1,
    "aria-label": `${words} ${label}`,
    onclick: () => {
      const next = Number(signals.value(signal) ?? 0) + way * Number(field.step);
      signals.pick(signal, String(Math.min(Math.max(next, field.min || -Infinity), field.max || Infinity)));
    },
  }, way < 0 ? "−" : "+");
  signals.watch([signal, start, end, step, within], () => {
    const [first, last, by] = [start, end, step].map((each) => signals.value(each));
    if (first !== undefined) signals.pick(signal, first, true);
    [field.min, field.max] = (by < 0 ? [last, first] : [first, last]).map((limit) => limit ?? "");
    field.step = Math.abs(by) || 1;
    const now = signals.value(signal);
    if (now !== undefined && field.valueAsNumber !== Number(now)) field.value = now;
    setText(outside, signals.value(within) === false ? " (the loop has no such trip)" : "");
  });
  return html("span", { class: "counter" },
    html("label", null, `Show ${label} = `, field), move(-1, "Lower"), move(1, "Higher"), outside);
}
