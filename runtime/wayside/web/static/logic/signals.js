// Works out the table of signals that web/logic/values/signals.py writes, and redraws what shows those that changed.
// A value is true, false, text, or undefined for unknown. FALSE AND unknown is FALSE, and TRUE OR unknown is TRUE.

import { trusted } from "../bindings.js";
import { UNKNOWN } from "../format.js";
import { compare, integer, real, time } from "./numbers.js";

/** An array up to this size is watched whole, so that a new index has its value at once. */
const SMALL_ARRAY = 64;
/** The elements that are watched besides those that an index picks now. */
const MOST_SPARE = 2000;

/** The signal that is never known. */
export const NEVER_KNOWN = 0;

export function valueWord(value) {
  return typeof value === "boolean" ? String(value).toUpperCase() : value ?? UNKNOWN;
}

export class Signals {
  #rows;
  #values = [];
  /** For each signal that is a variable or an expression: the quality of one in it that is not simply good. */
  #doubts = [];
  /** For each signal that is a variable or an element: its name, and its value whether or not that is trusted. */
  #names = [];
  #raw = [];
  #watchers = new Map();
  #running;
  #picks;
  #elements = new Set();
  #again;
  #rewatch;

  /** `picks` has the value that the user gave each loop's counter, and outlasts this table. */
  constructor(rows, picks) {
    this.#rows = rows;
    this.#picks = picks;
    this.#names = rows.map(([operation, name]) => (operation === "variable" ? name : undefined));
  }

  /** Calls `draw()` once `follow` has begun, and whenever one of these signals or `running` changes. */
  watch(signals, draw) {
    for (const signal of signals) {
      if (!this.#watchers.has(signal)) this.#watchers.set(signal, []);
      this.#watchers.get(signal).push(draw);
    }
  }

  /** `rewatch()` must call this again with new bindings. That is asked for when an index picks a new element. */
  follow(bindings, rewatch) {
    this.#rewatch = rewatch;
    const names = this.#rows.filter(([operation]) => operation === "variable").map(([, name]) => name);
    bindings.part("status", (status, read) => {
      this.#again = () => this.#update(status, read);
      this.#again();
    }, [...new Set([...names, ...this.#elements])]);
  }

  /** Gives a loop's counter a value. One that is only `offered` gives way to any other. */
  pick(signal, value, offered = false) {
    const [, name] = this.#rows[signal];
    if (offered && this.#picks.has(name)) return;
    this.#picks.set(name, value);
    queueMicrotask(() => this.#again());
  }

  value(signal) {
    return this.#values[signal];
  }

  /** As `value`, but a stale variable gives what it holds. */
  held(signal) {
    return this.#raw[signal] ?? this.#values[signal];
  }

  /** As `value`, but unknown unless the logic runs: power flows only in a scan. */
  power(signal) {
    return this.#running ? this.#values[signal] : undefined;
  }

  get running() {
    return this.#running;
  }

  doubt(signal) {
    return this.#doubts[signal];
  }

  /** The variable that a signal is now, or is a bit of, if it is just one. */
  name(signal) {
    const [operation, whole] = this.#rows[signal];
    return this.#names[operation === "bit" ? whole : signal];
  }

  #update(status, read) {
    const running = status?.state === "RUN";
    const due = new Set();
    const missing = [];
    this.#rows.forEach((row, signal) => {
      const name = row[0] === "element" ? this.#picked(row) : this.#names[signal];
      if (name && row[0] === "element" && !this.#elements.has(name)) missing.push(row);
      const reading = name && status ? read(name) : undefined;
      const [value, doubt] = name ? fromReading(reading) : status ? this.#work(row) : [];
      const same = value === this.#values[signal] && doubt === this.#doubts[signal];
      if (same && running === this.#running && name === this.#names[signal] && reading?.value === this.#raw[signal]) return;
      this.#values[signal] = value;
      this.#doubts[signal] = doubt;
      this.#names[signal] = name;
      this.#raw[signal] = reading?.value;
      for (const draw of this.#watchers.get(signal) ?? []) due.add(draw);
    });
    this.#running = running;
    for (const draw of due) draw();
    if (missing.length) this.#askFor(missing);
  }

  #picked([, indexes, parts, bounds]) {
    const values = indexes.map((signal) => Number(this.#values[signal]));
    const fits = values.every((value, n) => value >= bounds[n][0] && value <= bounds[n][1]);
    return fits ? parts.map((part, n) => part + (values[n] ?? "")).join("") : undefined;
  }

  #askFor(rows) {
    if (this.#elements.size > 2 * MOST_SPARE) this.#elements.clear();
    for (const row of rows) {
      const [, , parts, [[low, high], ...more]] = row;
      if (more.length || high - low >= SMALL_ARRAY || this.#elements.size >= MOST_SPARE) continue;
      for (let index = low; index <= high; index++) this.#elements.add(parts.join(index));
    }
    this.#rows.forEach(([operation], signal) => {
      if (operation === "element" && this.#names[signal]) this.#elements.add(this.#names[signal]);
    });
    queueMicrotask(this.#rewatch);
  }

  #work([operation, ...given]) {
    const [first, second, ...rest] = given;
    const doubtIn = (signals) => signals.map((signal) => this.#doubts[signal]).find(Boolean);
    const from = (signals, work) => [work(signals.map((signal) => this.#values[signal])), doubtIn(signals)];
    const fromKnown = (signals, work) =>
      from(signals, (values) => (values.includes(undefined) ? undefined : work(values)));
    switch (operation) {
      case "bool":
      case "constant":
        return [first];
      case "counter":
        return [this.#picks.get(first)];
      case "element":
        return [undefined, doubtIn(first)];
      case "not":
        return from(given, ([value]) => (typeof value === "boolean" ? !value : undefined));
      case "and":
        return from(given, (values) => decided(values, false));
      case "or":
        return from(given, (values) => decided(values, true));
      case "xor":
        return from(given, (values) =>
          values.every((value) => typeof value === "boolean") ? values.reduce((a, b) => a !== b) : undefined);
      case "given":
        return fromKnown(given, ([value]) => value);
      case "choice":
        return from(given, ([condition, a, b]) => (condition === true || a === b ? a : condition === false ? b : undefined));
      case "unless forced":
        return from([this.#doubts[second] === "forced" ? second : first], ([value]) => value);
      case "number":
        return fromKnown([first], ([value]) => String(second.find(([member]) => member === value)?.[1] ?? value));
      case "single":
        return fromKnown(given, ([value]) => String(Math.fround(value)));
      case "bit":
        return from([first], ([value]) =>
          /^-?\d+$/.test(value) ? ((BigInt(value) >> BigInt(second)) & 1n) === 1n : undefined);
      case "compare":
      case "integer":
      case "real":
      case "time":
        return fromKnown([first, second], (values) => ({ compare, integer, real, time })[operation](values, ...rest));
      default:
        return [];
    }
  }
}

function fromReading(reading) {
  return [trusted(reading), reading?.quality === "good" ? undefined : reading?.quality];
}

/** AND and OR: one `deciding` value settles it. */
function decided(values, deciding) {
  if (values.includes(deciding)) return deciding;
  return values.every((value) => value === !deciding) ? !deciding : undefined;
}
