// The moment that playback shows, and the ways to move it.
//
// `at` changes only together with the values, so the time on the page is always the time of what it shows.

import { get, lookBackTo } from "../api.js";

const FRAME_MS = 100;
const LONGEST_FRAME_MS = 1000;
const GAP_SHOWN_MS = 1000;
const RETRY_MS = 1000;
const MOST_STEPS_WAITING = 16;

const sleep = (milliseconds) => new Promise((wake) => setTimeout(wake, milliseconds));

export class Past {
  /** UTC milliseconds, or null while the page is live. */
  at = null;
  /** The runtime's last answer, without its values. */
  frame = null;
  playing = false;
  speed = 1;
  /** What came of the last move, as a sentence. */
  news = "";
  #readings = new Map();
  /** The requests yet to be made, each as its query. One without `at` starts from the moment on show. */
  #waiting = [];
  /** Stands for the loop that makes them. A loop ends once this no longer stands for it. */
  #worker = null;
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
  }

  get busy() {
    return this.#worker !== null && !this.playing;
  }

  read(name) {
    return this.#readings.get(name);
  }

  part(name) {
    return this.frame?.[name];
  }

  seek(at) {
    if (this.at === null) this.#moveTo(at);
    this.#waiting = [{ at }];
    this.#start();
  }

  /** `direction` is "next" or "previous". With `every`, flashing and measurements count as changes. */
  step(direction, every) {
    this.playing = false;
    if (this.#waiting.length < MOST_STEPS_WAITING) this.#waiting.push({ step: direction, every });
    this.#start();
  }

  play(playing) {
    this.playing = playing;
    // The frame on its way is dropped, so that a pause holds just what was on show.
    if (!playing && this.#waiting.length === 0) this.#worker = null;
    if (playing) this.#start();
    this.#onChange([]);
  }

  refresh() {
    if (this.at !== null && !this.#worker) this.seek(this.at);
  }

  leave() {
    this.#moveTo(null);
    this.#forget();
    Object.assign(this, { playing: false, news: "" });
    this.#waiting = [];
    this.#worker = null;
  }

  #moveTo(at) {
    lookBackTo((this.at = at));
  }

  #forget() {
    this.frame = null;
    this.#readings = new Map();
  }

  async #start() {
    if (this.#worker) return;
    const worker = (this.#worker = {});
    this.#onChange([]);
    let played = performance.now() - FRAME_MS;
    while (this.#waiting.length > 0 || this.playing) {
      const now = performance.now();
      const asked = this.#waiting.shift();
      const query = { at: this.at, ...(asked ?? { at: this.#ahead(now - played) }) };
      played = now;
      const reply = await get("playback", { ...query, since: this.frame?.frame ?? "" }).catch((error) => error);
      if (this.#worker !== worker) return;
      let pause = RETRY_MS;
      if (reply instanceof Error) {
        this.#fail(reply, asked);
      } else {
        this.#take(reply, query, !asked);
        pause = !this.playing ? 0 : reply.unknown ? GAP_SHOWN_MS : FRAME_MS - (performance.now() - now);
      }
      if (pause > 0) await sleep(pause);
      if (this.#worker !== worker) return;
    }
    this.#worker = null;
    this.#onChange([]);
  }

  #ahead(elapsed) {
    const next = this.at + Math.ceil(Math.min(elapsed, LONGEST_FRAME_MS) * this.speed);
    if (this.frame?.unknown) return this.frame.resumes ?? this.at;
    return this.at < this.frame?.last ? Math.min(next, this.frame.last) : next;
  }

  #take({ values, ...frame }, query, played) {
    const atTheEnd = played && (frame.unknown ? !frame.resumes : frame.at >= frame.last);
    this.news = atTheEnd ? "Nothing later is recorded." : query.step ? stepped(frame, query) : "";
    if (atTheEnd) this.playing = false;
    if (frame.whole) this.#readings = new Map();
    for (const [name, value, quality] of values) this.#readings.set(name, { value, quality });
    this.frame = frame;
    this.#moveTo(frame.at);
    this.#onChange(frame.whole ? null : values.map(([name]) => name));
  }

  #fail(error, asked) {
    this.news = error.message;
    this.playing = false;
    if (asked?.at !== undefined && error.status !== 400 && this.#waiting.length === 0) this.#waiting.push(asked);
    const barred = error.status === 401 && this.frame !== null;
    if (barred) this.#forget();
    this.#onChange(barred ? null : []);
  }
}

function stepped({ at, changes }, query) {
  if (changes.length > 0) return `Changed: ${changes.join("; ")}`;
  if (at !== query.at) return "Nothing changed as far as here. Step again to search further.";
  return `No ${query.step === "next" ? "later" : "earlier"} change is recorded.`;
}
