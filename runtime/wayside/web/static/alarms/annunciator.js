// The bar at the bottom of every view. It shows the most urgent alarm as it is now, even in playback.

import { html, put, setText } from "../dom.js";
import { enable, order, orderButton } from "./orders.js";
import { isWaiting, priorityText, stateText } from "./words.js";

/** Returns `draw(list, past)`, where `list` is a frame's `alarm_list`, if the link is up. */
export function annunciator(operator) {
  const bar = document.getElementById("alarm-bar");
  const [state, message] = [html("span", { class: "alarm-state" }), html("span", { class: "alarm-message" })];
  put(document.getElementById("annunciator"), state, " ", message);
  let shown;
  const acknowledge = orderButton("Acknowledge", () => order(operator, "ack", { name: shown.name, seen: shown.serial }));
  bar.append(acknowledge);

  return (list, past) => {
    bar.hidden = !list?.total;
    if (bar.hidden) return;
    [shown] = list.rows;
    const more = list.total - list.shelved - 1;
    const rest = [more > 0 && `${more} more`, list.shelved && `${list.shelved} shelved`].filter(Boolean).join(", ");
    const count = shown.count > 1 ? `, ${shown.count} times` : "";
    const words = shown.shelved
      ? `${list.shelved} ${list.shelved > 1 ? "alarms are" : "alarm is"} SHELVED`
      : `${priorityText(shown)} ALARM ${stateText(shown)}${count}${rest && ` (and ${rest})`}`;
    setText(state, `${past ? "NOW: " : ""}${words}:`);
    setText(message, shown.message);
    bar.dataset.priority = shown.priority;
    bar.classList.toggle("waiting", isWaiting(shown));
    bar.classList.toggle("shelved", shown.shelved);
    acknowledge.hidden = past || shown.shelved;
    acknowledge.setAttribute("aria-label", `Acknowledge ${shown.name}`);
    enable(acknowledge, !shown.acknowledged);
  };
}
