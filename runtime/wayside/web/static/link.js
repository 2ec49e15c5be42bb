// The live link, and the one place that decides whether what the page holds may be shown as live.

import { Past } from "./playback/past.js";

const SILENCE_MS = 1500;
const GIVE_UP_MS = 5000;
const RETRY_MS = 1000;
const CLOCK_DRIFT = 0.001;

export class Link {
  /** Why nothing is live, or null while all is well. */
  trouble = "Connecting.";
  lastLive = null;
  /** Playback. While it is on, the link stays open, but only `now` gives what it brings. */
  past;
  #stamp = null;
  #parts = {};
  #readings = new Map();
  #names = [];
  #socket = null;
  /** By this computer's clock: when the last frame came, and when it was made. */
  #heard = 0;
  #made = 0;
  #offset = Infinity;
  #onChange;

  /** `onChange(names)` follows each frame with the names that changed, or with null if any may have. */
  constructor(onChange) {
    this.#onChange = onChange;
    this.past = new Past(onChange);
    setInterval(() => this.#listen(), 100);
    document.addEventListener("visibilitychange", () => this.#listen());
    this.#connect();
  }

  /** The moment that playback shows, or null. */
  get at() {
    return this.past.at;
  }

  get connected() {
    return this.trouble === null;
  }

  /** Whether the page shows the site as it is now. */
  get live() {
    return this.connected && this.at === null;
  }

  /** The stamp of the frame on show. A command carries it, so that a late one or one from the past is refused. */
  get stamp() {
    return this.at === null ? this.#stamp : (this.past.frame?.stamp ?? null);
  }

  /** `{value, quality}`, or undefined whenever the value is not known to be current, or that of `at`. */
  read(name) {
    if (this.at !== null) return this.past.read(name);
    return this.live ? this.#readings.get(name) : undefined;
  }

  /** The latest "status", "alarms", "forces" or "field", on the same terms. */
  part(name) {
    return this.at === null ? this.now(name) : this.past.part(name);
  }

  /** As `part`, but never of the past. */
  now(name) {
    return this.connected ? this.#parts[name] : undefined;
  }

  watch(names) {
    const kept = new Set(names);
    for (const name of this.#readings.keys()) if (!kept.has(name)) this.#readings.delete(name);
    this.#names = names;
    if (this.#socket?.readyState === WebSocket.OPEN) this.#socket.send(JSON.stringify({ watch: names }));
  }

  #connect() {
    const address = new URL("api/live", document.baseURI);
    address.protocol = address.protocol.replace("http", "ws");
    this.#socket = new WebSocket(address);
    this.#heard = this.#made = Date.now();
    this.#offset = Infinity;
    this.#socket.onopen = () => this.watch(this.#names);
    this.#socket.onmessage = (event) => this.#receive(JSON.parse(event.data));
    this.#socket.onclose = (event) => this.#drop(event.reason || "The runtime cannot be reached.");
  }

  #drop(reason) {
    Object.assign(this.#socket, { onopen: null, onmessage: null, onclose: null }).close();
    this.#socket = null;
    this.#readings.clear();
    this.#parts = {};
    this.#judge(reason);
    setTimeout(() => this.#connect(), RETRY_MS);
  }

  #receive({ stamp, values, ...parts }) {
    // The quickest frame so far ties the runtime's clock to ours. Against it, a frame that sat in a
    // queue shows its true age, however promptly the next one follows.
    const now = Date.now();
    this.#offset = Math.min(this.#offset + Math.abs(now - this.#heard) * CLOCK_DRIFT, now - stamp);
    this.#made = stamp + this.#offset;
    this.#heard = now;
    this.#stamp = stamp;
    Object.assign(this.#parts, parts);
    for (const [name, value, quality] of values) this.#readings.set(name, { value, quality });

    // Starting afresh empties the queue, and also sets right a step in this computer's clock.
    if (now - this.#made > SILENCE_MS) this.#drop("The link is too slow.");
    else if (!this.#parts.status.reporting) this.#judge("The scan process is not reporting.");
    else if (!this.connected) this.#judge(null);
    else this.#onChange(values.map(([name]) => name));
    if (this.connected) this.lastLive = this.#parts.status.time;
  }

  #listen() {
    if (!this.#socket) return;
    const silence = Math.abs(Date.now() - this.#made);
    if (silence > GIVE_UP_MS) this.#drop("The runtime has gone silent.");
    else if (this.connected && silence > SILENCE_MS) this.#judge("The runtime has gone silent.");
  }

  #judge(trouble) {
    if (trouble === this.trouble) return;
    this.trouble = trouble;
    this.past.refresh(); // The login may have ended, or the site restarted.
    this.#onChange(null);
  }
}
