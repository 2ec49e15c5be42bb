// Small symbols that several parts of the diagram share.

import { svg } from "../dom.js";
import { lampState } from "../lamps.js";

/** A lamp that follows one output. Lit, it shows `letter`, so that its colour is never all that tells. */
export function bulb(tag, { x, y, colour, r = 5.5, letter = "", litWhen = true }, bindings) {
  const element = svg("g", { class: `bulb ${colour}`, transform: `translate(${x} ${y})`, "data-tag": tag },
    svg("circle", { r }), svg("text", { y: 3 }, letter));
  bindings.add([tag], (read) => (element.dataset.state = lampState(read(tag), litWhen)));
  return element;
}

export function group(kind, name, x, y, ...children) {
  return svg("g", { class: kind, "data-name": name, transform: `translate(${x} ${y})` }, children);
}
