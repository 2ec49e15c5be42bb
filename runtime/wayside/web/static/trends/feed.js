// Fetches trends, one request at a time. A long span comes in parts, the newest first.

import { get } from "../api.js";

export class Feed {
  /** `{since, until, column, series, stretches, unread}`. From `since` to `unread`, it is still being read. */
  data = null;
  /** Every tag that can be drawn, by name. */
  tags = null;
  extent = null;
  problem = "";
  #ahead = 0;
  #question;
  #onChange;
  #signal;
  #moved = false;
  #busy = false;
  #timer;

  /** `question()` gives `{tags, since, until, columns, following}`. `onChange()` follows each reply. */
  constructor(question, onChange, signal) {
    this.#question = question;
    this.#onChange = onChange;
    this.#signal = signal;
    signal.addEventListener("abort", () => clearTimeout(this.#timer));
  }

  /** By the site's clock. */
  get now() {
    return Date.now() + this.#ahead;
  }

  /** Call it when the question has changed. */
  ask() {
    this.#moved = true;
    this.#run();
  }

  async #run() {
    if (this.#busy || this.#signal.aborted) return;
    clearTimeout(this.#timer);
    this.#busy = true;
    const began = performance.now();
    let wait = null;
    try {
      this.tags ??= new Map((await this.#get("trends/tags")).tags.map((tag) => [tag.name, tag]));
      const open = await this.#read();
      this.problem = "";
      // A longer span costs more to read and moves less, so it is refreshed less often.
      if (open) wait = Math.max(1000, Math.min(this.data.column, 10_000), 10 * (performance.now() - began));
    } catch (error) {
      this.problem = error.message;
      if (error.status === 404) this.tags = null; // The last of a tag's past has been dropped.
      wait = 1000;
    }
    this.#busy = false;
    if (this.#signal.aborted) return;
    this.#onChange();
    if (this.#moved && !this.problem) this.#run();
    else if (wait) this.#timer = setTimeout(() => this.#run(), wait);
  }

  /** Whether more may yet be recorded in the span. */
  async #read() {
    const { tags, following, ...span } = this.#question();
    const query = [...tags.map((tag) => ["tag", tag]), ...Object.entries(span)];
    const refreshing = !this.#moved && !this.data?.unread;
    this.#moved = false;
    let data = null;
    let before = 0;
    do {
      const part = await this.#get("trends", [...query, ["before", before]]);
      data = { ...part, unread: part.unread_until, stretches: [...part.stretches, ...(data?.stretches ?? [])],
        series: part.series.map((series, index) => joined(series, data?.series[index])) };
      ({ before } = part);
      if (!before || !refreshing) this.data = data;
      if (this.#signal.aborted || this.#moved) return false;
      if (before) this.#onChange();
    } while (before);
    return following || (span.until >= this.extent[1] && span.since < this.now + 60_000);
  }

  async #get(path, query) {
    const reply = await get(path, query);
    this.#ahead = reply.now - Date.now();
    this.extent = reply.extent;
    return reply;
  }
}

function joined(older, newer) {
  const points = older.points.map(([time, until, count, first, least = first, greatest = first, last = first]) =>
    ({ time, until, count, first, least, greatest, last }));
  return { ...older, points: [...points, ...(newer?.points ?? [])], stretches: [...older.stretches, ...(newer?.stretches ?? [])] };
}
