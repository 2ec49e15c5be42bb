// Indicator lamps. A lit lamp is solid, a dark one hollow, and an unknown one holds a question mark.

import { trusted } from "./bindings.js";
import { html, setText } from "./dom.js";
import { UNKNOWN } from "./format.js";

/** "lit", "dark" or "unknown". */
export function lampState(reading, litWhen = true) {
  const value = trusted(reading);
  return value === undefined ? "unknown" : value === litWhen ? "lit" : "dark";
}

export function lamp({ tag, label, colour, lit_when: litWhen, boolean, unit }, bindings) {
  const face = html("span", boolean ? { class: `lamp ${colour}`, role: "img" } : { class: "readout" });
  bindings.add([tag], (read) => {
    if (boolean) {
      face.dataset.state = lampState(read(tag), litWhen);
      face.setAttribute("aria-label", `${label || tag}: ${face.dataset.state}`);
    } else {
      setText(face, `${trusted(read(tag)) ?? UNKNOWN} ${unit}`.trim());
    }
  });
  return html("span", { class: "indicator", title: tag, "data-tag": tag }, face, label && html("span", null, label));
}

export function lampRow(lamps, bindings) {
  return lamps.length > 0 && html("div", { class: "lamps" }, lamps.map((each) => lamp(each, bindings)));
}
