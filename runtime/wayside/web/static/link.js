// The live link, and the one place that decides whether what the page holds may be shown as live.

const SILENCE_MS = 1500;
const GIVE_UP_MS = 5000;
const RETRY_MS = 1000;
const CLOCK_DRIFT = 0.001;

export class Link {
  /** Why nothing is live, or null while all is well. */
  trouble = "Connecting.";
  /** The last frame's stamp. A command carries it, so that one held up on the way is refused. */
  stamp = null;
  lastLive = null;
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
    setInterval(() => this.#listen(), 100);
    document.addEventListener("visibilitychange", () => this.#listen());
    this.#connect();
  }

  get live() {
    return this.trouble === null;
  }

  /** `{value, quality}`, or undefined whenever the value is not known to be current. */
  read(name) {
    return this.live ? this.#readings.get(name) : undefined;
  }

  /** The latest "status", "alarms", "forces" or "field", on the same terms. */
  part(name) {
    return this.live ? this.#parts[name] : undefined;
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
    this.stamp = stamp;
    Object.assign(this.#parts, parts);
    for (const [name, value, quality] of values) this.#readings.set(name, { value, quality });

    // Starting afresh empties the queue, and also sets right a step in this computer's clock.
    if (now - this.#made > SILENCE_MS) this.#drop("The link is too slow.");
    else if (!this.#parts.status.reporting) this.#judge("The scan process is not reporting.");
    else if (!this.live) this.#judge(null);
    else this.#onChange(values.map(([name]) => name));
    if (this.live) this.lastLive = this.#parts.status.time;
  }

  #listen() {
    if (!this.#socket) return;
    const silence = Math.abs(Date.now() - this.#made);
    if (silence > GIVE_UP_MS) this.#drop("The runtime has gone silent.");
    else if (this.live && silence > SILENCE_MS) this.#judge("The runtime has gone silent.");
  }

  #judge(trouble) {
    if (trouble === this.trouble) return;
    this.trouble = trouble;
    this.#onChange(null);
  }
}
