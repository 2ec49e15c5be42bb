// Active alarms, forces in place, and the latest alarms from the recorder.

import { latestOnly } from "../api.js";
import { card, html, put, row, table } from "../dom.js";
import { moment } from "../format.js";

const RECORDER_LAG_MS = 1200;
const note = (text) => html("p", { class: "note" }, text);

function listing(items, none, headings, cells) {
  if (!items) return note("Unknown: the page is not live.");
  return items.length === 0 ? note(none) : table(headings, html("tbody", null, items.map((item) => row(cells(item)))));
}

export function alarmsView(root, { bind, signal }) {
  const [active, forces, past] = ["active", "forces", "past"].map((name) => html("div", { id: name }));
  const fetchPast = latestOnly();
  let timer;

  async function loadPast() {
    try {
      const reply = await fetchPast("alarms");
      if (!reply) return;
      put(past, listing(reply.past, "None recorded.", ["Time (UTC)", "Event", "Alarm", "Message"],
        ({ time, active: raised, name, message }) => [moment(time), raised ? "▲ raised" : "cleared", name, message]));
    } catch (error) {
      put(past, note(error.message));
    }
  }

  put(root, card("Active alarms", active), card("Forces", forces), card("Latest alarms", past));
  bind((bindings) => {
    bindings.part("alarms", (alarms) => {
      put(active, listing(alarms, "No alarm is active.", ["Since (UTC)", "Alarm", "Message"],
        ({ since, name, message }) => [moment(since), name, html("strong", { class: "problem" }, `▲ ${message}`)]));
      clearTimeout(timer);
      if (alarms) timer = setTimeout(loadPast, RECORDER_LAG_MS);
    });
    bindings.part("forces", (list) => {
      put(forces, listing(list, "Nothing is forced.", ["Tag", "Value", "By", "Until (UTC)"],
        ({ name, value, user, until }) => [html("code", null, name), value, user, moment(until)]));
    });
  });
  signal.addEventListener("abort", () => clearTimeout(timer));
  loadPast();
}
