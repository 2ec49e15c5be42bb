// Small symbols that several parts of the diagram share.

import { svg } from "../dom.js";
import { lampState } from "../lamps.js";
import { asks } from "../why.js";

/** A lamp that follows one output. Lit, it shows `letter`, so that its colour is never all that tells. */
export function bulb(tag, { x, y, colour, r = 5.5, letter = "", litWhen = true }, bindings) {
  const element = svg("g", { class: `bulb ${colour}`, transform: `translate(${x} ${y})`, "data-tag": tag },
    svg("circle", { r }), svg("text", { y: 3 }, letter));
  bindings.add([tag], (read) => {
    element.dataset.state = lampState(read(tag), litWhen);
    asks(element, tag, `${colour} lamp: ${element.dataset.state}`);
  });
  return element;
}

/** A click anywhere on a symbol asks about `tag`. Its `label` stands for it among the lamps inside it. */
export function labelAsks(element, label, tag, shows) {
  if (tag) element.dataset.why = tag;
  asks(label, tag, shows);
}

/** Of the outputs that move something: the one that is on, or else `next`, which would move it from where it is. */
export function drive(outputs, next, read) {
  return outputs.find((tag) => read(tag)?.value === true) ?? next;
}

export function group(kind, name, x, y, ...children) {
  return svg("g", { class: kind, "data-name": name, transform: `translate(${x} ${y})` }, children);
}
