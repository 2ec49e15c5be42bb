// The dialog that asks how long to shelve an alarm for, and why.

import { html, select, setText } from "../dom.js";
import { order } from "./orders.js";

const LENGTHS = [[900, "15 minutes"], [3600, "1 hour"], [4 * 3600, "4 hours"], [8 * 3600, "8 hours"], [24 * 3600, "24 hours"]];

/** Adds it to `root`, and returns the function that opens it for an alarm's name. */
export function shelvingDialog(root, operator) {
  const title = html("h2", { id: "shelving-title" });
  const length = select(LENGTHS);
  const reason = html("input", { maxlength: 500 });
  let name;
  const onsubmit = (event) => {
    event.preventDefault();
    dialog.close();
    order(operator, "shelve", { name, seconds: Number(length.value), reason: reason.value });
  };
  const dialog = html("dialog", { id: "shelving", "aria-labelledby": title.id }, html("form", { onsubmit },
    title,
    html("p", { class: "note" }, "It stays listed and recorded, but does not call for attention."),
    html("label", null, "For", length),
    html("label", null, "Reason (optional)", reason),
    html("div", { class: "row" },
      html("button", { type: "submit", class: "primary" }, "Shelve"),
      html("button", { type: "button", onclick: () => dialog.close() }, "Cancel"))));
  root.append(dialog);

  return (alarm) => {
    if (alarm !== name) [length.value, reason.value] = ["3600", ""];
    name = alarm;
    setText(title, `Shelve ${name}`);
    dialog.showModal();
  };
}
