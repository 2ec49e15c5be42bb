// A field for a date and time. The browser takes it for local time, and the page reads it as UTC.

import { html } from "../dom.js";
import { LAST_MOMENT } from "./address.js";

/** Calls `choose(milliseconds)` with each whole time that is entered, and with null if it is emptied. */
export function timeField(label, choose) {
  return html("input", {
    type: "datetime-local", step: 1, max: "2199-12-31T23:59:59", "aria-label": label, title: label,
    onchange: ({ target }) => {
      if (target.value === "") choose(null);
      else if (target.valueAsNumber >= 0 && target.valueAsNumber <= LAST_MOMENT) choose(target.valueAsNumber);
    },
  });
}
