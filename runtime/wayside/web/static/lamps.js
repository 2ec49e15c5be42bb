// Indicator lamps. A lit lamp is solid, a dark one hollow, and an unknown one holds a question mark.

import { trusted } from "./bindings.js";
import { html, setText } from "./dom.js";
import { UNKNOWN } from "./format.js";
import { asks } from "./why.js";

/** More lamps than this in a row share one tab stop. */
const FEW = 12;

/** "lit", "dark" or "unknown". */
export function lampState(reading, litWhen = true) {
  const value = trusted(reading);
  return value === undefined ? "unknown" : value === litWhen ? "lit" : "dark";
}

export function lamp({ tag, label, colour, lit_when: litWhen, boolean, unit }, bindings) {
  const face = html("span", boolean ? { class: `lamp ${colour}`, role: "img" } : { class: "readout" });
  const element = html("span", { class: "indicator", title: tag, "data-tag": tag }, face, label && html("span", null, label));
  bindings.add([tag], (read) => {
    if (boolean) {
      face.dataset.state = lampState(read(tag), litWhen);
      face.setAttribute("aria-label", `${label || tag}: ${face.dataset.state}`);
    } else {
      setText(face, `${trusted(read(tag)) ?? UNKNOWN} ${unit}`.trim());
    }
    asks(element, tag, `${label || tag}: ${face.dataset.state ?? face.textContent}`);
  });
  return element;
}

export function lampRow(lamps, bindings) {
  const attributes = { class: "lamps", "data-why-group": lamps.length > FEW };
  return lamps.length > 0 && html("div", attributes, lamps.map((each) => lamp(each, bindings)));
}
