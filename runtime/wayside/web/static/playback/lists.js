// The lists from which a moment is chosen: the alarms, and whatever the site's equipment adds.

import { latestOnly } from "../api.js";
import { html, put, setText } from "../dom.js";
import { moment } from "../format.js";
import { timeField } from "./fields.js";

const ENOUGH_ROWS = 20;

/** `choose(at)` is called with the moment of the row that is picked. Searching ends with `signal`. */
export function lists(names, choose, signal) {
  return names.map((name) => list(name, choose, signal));
}

function list(name, choose, signal) {
  const rows = html("ol");
  const note = html("p", { class: "note", role: "status" });
  const more = html("button", { type: "button", hidden: true, onclick: () => load() }, `Older ${name}`);
  const before = timeField(`List ${name} before this time (UTC)`, restart);
  const flagged = html("input", { type: "checkbox", onchange: restart });
  const fetchPage = latestOnly();
  let older;

  function restart() {
    older = before.valueAsNumber >= 0 ? before.valueAsNumber : undefined;
    put(rows);
    load();
  }

  /** The runtime searches for only a second at a time, so a quiet stretch takes several requests. */
  async function load() {
    const had = rows.childElementCount;
    const hadFocus = document.activeElement === more;
    more.hidden = true;
    try {
      do {
        setText(note, older ? `Searching before ${moment(older).slice(0, 16)}…` : "Searching…");
        const page = await fetchPage("playback/log", { list: name, flagged: flagged.checked, ...(older && { before: older }) });
        if (!page || signal.aborted) return;
        rows.append(...page.rows.map((each) => row(each, choose)));
        older = page.older;
      } while (older && rows.childElementCount < had + ENOUGH_ROWS);
      setText(note, older ? "" : rows.childElementCount ? "The recording has no older ones." : "None is recorded.");
    } catch (error) {
      setText(note, error.message);
    }
    more.hidden = older === null;
    if (hadFocus) rows.children[had]?.firstChild.focus();
  }

  restart();
  return html("section", { "data-list": name },
    html("div", { class: "row" }, html("h2", null, name), html("label", null, "Before", before),
      name !== "alarms" && html("label", null, flagged, "Flagged only")),
    html("div", { class: "rows" }, rows, note, more));
}

function row({ time, at, text, flags }, choose) {
  return html("li", null, html("button", { type: "button", onclick: () => choose(at) },
    html("time", null, moment(time).slice(0, 19)), " ", text,
    flags.map((flag) => html("strong", { class: "problem" }, ` ▲ ${flag}`))));
}
