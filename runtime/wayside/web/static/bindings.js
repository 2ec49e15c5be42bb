// Ties parts of a view to the variables that they show, so that a frame redraws only what it changed.

export class Bindings {
  #link;
  #byName = new Map();
  #everyFrame = [];
  #inner = null;

  constructor(link) {
    this.#link = link;
  }

  /** Calls `draw(read)` now and whenever one of `names` changes. Null names are passed over. */
  add(names, draw) {
    for (const name of names) {
      if (name == null) continue;
      if (!this.#byName.has(name)) this.#byName.set(name, []);
      this.#byName.get(name).push(draw);
    }
    draw(this.#read);
  }

  /** Calls `draw(part, read)` now, and whenever that part of a frame or one of `names` changes. */
  part(name, draw, names = []) {
    let drawn;
    const redraw = () => draw((drawn = this.#link.part(name)), this.#read);
    this.#everyFrame.push(() => this.#link.part(name) !== drawn && redraw());
    this.add(names, redraw);
  }

  /** Bindings for a part that is drawn again and again. Each call ends those of the call before. */
  renewable() {
    return (this.#inner = new Bindings(this.#link));
  }

  get names() {
    return [...this.#byName.keys(), ...(this.#inner?.names ?? [])];
  }

  update(names) {
    const due = new Set((names ?? this.names).flatMap((name) => this.#byName.get(name) ?? []));
    for (const draw of [...due, ...this.#everyFrame]) draw(this.#read);
    this.#inner?.update(names);
  }

  #read = (name) => this.#link.read(name);
}

/** The value that the logic works with, even a stale input's. Undefined if the logic no longer computes it. */
export function inEffect(reading) {
  return reading?.quality === "halted" ? undefined : reading?.value;
}

/** A reading's value if it can be trusted, or else undefined. */
export function trusted(reading) {
  return reading?.quality === "good" || reading?.quality === "forced" ? reading.value : undefined;
}
