// What an operator sends about alarms.

import { html } from "../dom.js";

/** Resolves to whether it was done. The operator is told either way. */
export async function order(operator, path, body) {
  const reply = await operator.send(path, body);
  if (reply) operator.notify(`${reply.message[0].toUpperCase()}${reply.message.slice(1)}.`, !reply.saved);
  return Boolean(reply);
}

/** The second click of two is ignored, because by then another alarm may have moved under the finger. */
export function orderButton(label, act) {
  const onclick = ({ currentTarget, detail }) => detail < 2 && currentTarget.getAttribute("aria-disabled") !== "true" && act();
  return html("button", { type: "button", onclick }, label);
}

/** Unlike `disabled`, this lets a button keep the keyboard's focus. */
export function enable(button, enabled) {
  button.setAttribute("aria-disabled", String(!enabled));
}
