// Works out the table of signals that web/logic/signals.py writes, and redraws what shows those that changed.
// A value is true, false, text, or undefined for unknown. FALSE AND unknown is FALSE, and TRUE OR unknown is TRUE.

import { trusted } from "../bindings.js";

const NANOSECONDS = { d: 86400e9, h: 3600e9, m: 60e9, s: 1e9, ms: 1e6, us: 1e3, ns: 1 };
const COMPARISONS = {
  "=": (a, b) => a <= b && a >= b,
  "<>": (a, b) => a < b || a > b,
  "<": (a, b) => a < b,
  ">": (a, b) => a > b,
  "<=": (a, b) => a <= b,
  ">=": (a, b) => a >= b,
};

/** The signal that is never known. */
export const NEVER_KNOWN = 0;

export class Signals {
  #rows;
  #values = [];
  /** For each signal that is a variable or an expression: the quality of one in it that is not simply good. */
  #doubts = [];
  #watchers = new Map();
  #running;

  constructor(rows) {
    this.#rows = rows;
  }

  /** Calls `draw()` once `follow` has begun, and whenever one of these signals or `running` changes. */
  watch(signals, draw) {
    for (const signal of signals) {
      if (!this.#watchers.has(signal)) this.#watchers.set(signal, []);
      this.#watchers.get(signal).push(draw);
    }
  }

  follow(bindings) {
    const names = this.#rows.filter(([operation]) => operation === "variable").map(([, name]) => name);
    bindings.part("status", (status, read) => this.#update(status, read), names);
  }

  value(signal) {
    return this.#values[signal];
  }

  /** As `value`, but unknown unless the logic runs: power flows only in a scan. */
  power(signal) {
    return this.#running ? this.#values[signal] : undefined;
  }

  doubt(signal) {
    return this.#doubts[signal];
  }

  /** The variable that a signal is, if it is just one. */
  name(signal) {
    const [operation, name] = this.#rows[signal];
    return operation === "variable" ? name : undefined;
  }

  #update(status, read) {
    const running = status?.state === "RUN";
    const due = new Set();
    this.#rows.forEach((row, signal) => {
      const [value, doubt] = status ? this.#work(row, read) : [];
      if (running === this.#running && value === this.#values[signal] && doubt === this.#doubts[signal]) return;
      this.#values[signal] = value;
      this.#doubts[signal] = doubt;
      for (const draw of this.#watchers.get(signal) ?? []) due.add(draw);
    });
    this.#running = running;
    for (const draw of due) draw();
  }

  #work([operation, ...given], read) {
    const [first, second, third] = given;
    const of = (signal) => [this.#values[signal], this.#doubts[signal]];
    const from = (signals, work) => {
      const values = signals.map((signal) => this.#values[signal]);
      const doubt = signals.map((signal) => this.#doubts[signal]).find(Boolean);
      return [work(values, !values.includes(undefined)), doubt];
    };
    switch (operation) {
      case "bool":
      case "constant":
        return [first];
      case "variable": {
        const reading = read(first);
        return [trusted(reading), reading?.quality === "good" ? undefined : reading?.quality];
      }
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
        return from(given, ([value], known) => (known ? value : undefined));
      case "is":
        return from([first], ([value], known) => (known ? value === second : undefined));
      case "bit":
        return from([first], ([value]) =>
          /^-?\d+$/.test(value) ? ((BigInt(value) >> BigInt(second)) & 1n) === 1n : undefined);
      case "compare":
        return from([first, second], (values, known) => {
          const numbers = known ? values.map(number) : [NaN];
          // A REAL that reads 0.1 is not quite 0.1, and the dialects differ on whether that counts.
          const [a, b] = numbers;
          const tied = typeof a === "number" && a === b && Math.fround(a) !== a;
          return tied || numbers.some(Number.isNaN) ? undefined : COMPARISONS[third](...numbers);
        });
      case "pick": {
        const [indexes, doubt] = from(first, (values) => values.join());
        const [value, own] = of(second.find(([key]) => key === indexes)?.[1]);
        return [value, own ?? doubt];
      }
      default:
        return [];
    }
  }
}

/** AND and OR: one `deciding` value settles it. */
function decided(values, deciding) {
  if (values.includes(deciding)) return deciding;
  return values.every((value) => value === !deciding) ? !deciding : undefined;
}

/** An integer or a time exactly, and otherwise a float. */
function number(text) {
  if (/^-?\d+$/.test(text)) return BigInt(text);
  if (!text.startsWith("T#")) return Number(text);
  const parts = [...text.matchAll(/(\d+)([a-z]+)/g)]
    .map(([, count, unit]) => BigInt(count) * BigInt(NANOSECONDS[unit]));
  return parts.reduce((a, b) => a + b) * (text[2] === "-" ? -1n : 1n);
}
