// A timing chart of recorded changes.

import { latestOnly } from "../api.js";
import { html, put, select, setText, svg } from "../dom.js";
import { clock, duration, moment, valueText } from "../format.js";

const SPANS = [30, 120, 300, 900, 3600, 8 * 3600, 24 * 3600];
const TICKS = [1, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600, 7200, 14400].map((seconds) => seconds * 1000);
const MOST_TAGS = 24;
const LEFT = 250;
const ROW = 34;
const AXIS = 26;

export function chartView(root, { site, link, operator, signal, memory, options }) {
  memory.tags ??= site.charted;
  const scales = new Map(Object.entries(site.scales));
  const span = select(SPANS.map((seconds) => [seconds, duration(seconds)]), { "aria-label": "Length of time" });
  const suggestions = html("datalist", { id: "recorded-tags" });
  const entry = html("input", { list: "recorded-tags", placeholder: "Add a tag", "aria-label": "Add a tag" });
  const chips = html("div", { class: "row" });
  const summary = html("p", { class: "note", role: "status" });
  const sheet = html("div", { class: "sheet" });
  const fetchHistory = latestOnly();
  const fetchTags = latestOnly();
  let until = null;
  let shown = null;
  let pointer = null;
  let timer;
  span.value = memory.span ?? 120;

  async function load(tags = memory.tags) {
    clearTimeout(timer);
    const changing = tags !== memory.tags;
    memory.span = span.value;
    try {
      const query = [["seconds", span.value], ...tags.map((tag) => ["tag", tag]), ...(until ? [["until", until]] : [])];
      const history = await fetchHistory("history", query);
      if (!history) return;
      shown = history;
      const names = history.series.map(({ name }) => name);
      if (chips.childElementCount === 0 || names.join() !== memory.tags.join()) put(chips, names.map(chip));
      memory.tags = names;
      const cut = history.cut ? " There were too many changes to draw them all: choose a shorter time." : "";
      setText(summary, `Recorded from ${moment(history.since)} to ${moment(history.until)} UTC.${cut}`);
      put(sheet, chart(history, scales, Math.max(sheet.clientWidth, 600)));
      point();
    } catch (error) {
      if (changing) {
        operator.notify(error.message, true);
        return load();
      }
      setText(summary, error.message);
    }
    clearTimeout(timer);
    // A longer stretch costs more to read and moves less, so it is refreshed less often.
    if (!until && !signal.aborted) timer = setTimeout(load, Math.max(1000, span.value * 4));
  }

  function chip(name) {
    const remove = () => load(memory.tags.filter((tag) => tag !== name));
    return html("button", { type: "button", class: "chip", "aria-label": `Remove ${name}`, onclick: remove }, `${name} ✕`);
  }

  function add(name) {
    load([...new Set([...memory.tags, name])].slice(-MOST_TAGS));
  }

  function page(direction) {
    until = direction && shown ? Math.round(shown.until + direction * span.value * 500) : null;
    if (until > link.lastLive) until = null;
    load();
  }

  function point() {
    if (shown) cursor(sheet.firstChild, shown, pointer);
  }

  entry.addEventListener("input", async () => {
    const found = await fetchTags("tags", { search: entry.value, role: "recorded", limit: 20 }).catch(() => null);
    if (found) put(suggestions, found.tags.map(({ name }) => html("option", { value: name })));
  });
  const submit = (event) => {
    event.preventDefault();
    if (entry.value.trim()) add(entry.value.trim().toLowerCase());
    entry.value = "";
  };
  span.addEventListener("change", () => load());
  sheet.addEventListener("pointermove", (event) => {
    pointer = event.clientX - sheet.getBoundingClientRect().left + sheet.scrollLeft;
    point();
  });
  sheet.addEventListener("pointerleave", () => {
    pointer = null;
    point();
  });
  signal.addEventListener("abort", () => clearTimeout(timer));
  put(root, html("section", { class: "card" },
    html("form", { class: "row", onsubmit: submit }, entry, suggestions, html("button", { type: "submit" }, "Add"), span,
      [["◀ Earlier", -1], ["Later ▶", 1], ["Now", 0]].map(([label, direction]) =>
        html("button", { type: "button", onclick: () => page(direction) }, label))),
    sheet, summary, chips));
  if (options.has("add")) add(options.get("add"));
  else load();
}

function chart({ since, until, series, gaps }, scales, width) {
  const height = AXIS + series.length * ROW;
  const x = (time) => LEFT + (width - LEFT) * Math.min(1, Math.max(0, (time - since) / (until - since)));
  const step = TICKS.find((tick) => x(since + tick) - LEFT >= 80) ?? TICKS.at(-1);
  const ticks = [];
  for (let time = Math.ceil(since / step) * step; time < until; time += step) ticks.push(time);
  return svg("svg", { width, height, role: "img", "aria-label": "Timing chart" },
    ticks.map((time) => [
      svg("path", { d: `M${x(time)} ${AXIS - 6}V${height}`, class: "grid" }),
      x(time) < width - 30 && svg("text", { x: x(time), y: 14, class: "tick" }, clock(time)),
    ]),
    series.map((each, index) => trace(each, scales.get(each.name), x, until, AXIS + index * ROW)),
    gaps.map(([from, to]) => svg("g", { class: "gap" },
      svg("rect", { x: x(from), y: AXIS, width: Math.max(2, x(to) - x(from)), height: height - AXIS }),
      x(to) - x(from) > 90 && svg("text", { x: (x(from) + x(to)) / 2, y: (AXIS + height) / 2 }, "no record"))),
    svg("path", { class: "cursor" }),
    svg("text", { class: "cursor-time", y: 14 }));
}

/**
 * A change is `[time, shown value, level]`. Text has no level, and is drawn as labelled stretches.
 * `scale` is the least range of a measured value, so that its noise does not fill the row. Such a row has no labels.
 */
function trace({ name, boolean, changes }, scale, x, until, top) {
  const levels = [...changes.map(([, , level]) => level).filter((level) => level !== null), ...(scale ?? [])];
  const low = boolean ? 0 : levels.reduce((a, b) => Math.min(a, b), Infinity);
  const high = boolean ? 1 : levels.reduce((a, b) => Math.max(a, b), -Infinity);
  const y = (level) => top + 27 - 20 * (high > low && level !== null ? (level - low) / (high - low) : 0.5);
  const ends = (index) => x(changes[index + 1]?.[0] ?? until);
  const path = changes.map(([time, , level], index) =>
    `${index ? "V" : `M${x(time)} `}${y(level)}${level === null ? "m0 -9v18m0 -9" : ""}H${ends(index)}`).join("");
  return svg("g", { class: "trace", "data-tag": name, "data-changes": changes.length },
    svg("text", { x: 0, y: top + 21 }, svg("title", null, name), name.length > 24 ? `…${name.slice(-23)}` : name),
    svg("text", { x: LEFT - 8, y: top + 21, class: "at" }),
    boolean && changes.length > 0 && svg("path", { d: `${path}V${y(0)}H${x(changes[0][0])}Z`, class: "area" }),
    svg("path", { d: path }),
    !boolean && !scale && changes.map(([time, value], index) =>
      ends(index) - x(time) > 10 + 7 * value.length && svg("text", { x: x(time) + 5, y: top + 13, class: "level" }, value)));
}

function cursor(drawing, { since, until, series, gaps }, pointer) {
  const width = drawing.width.baseVal.value;
  const inside = pointer !== null && pointer >= LEFT;
  const time = since + ((pointer - LEFT) / (width - LEFT)) * (until - since);
  const recorded = inside && !gaps.some(([from, to]) => from <= time && time < to);
  drawing.querySelector(".cursor").setAttribute("d", inside ? `M${pointer} ${AXIS - 6}V9999` : "");
  setText(drawing.querySelector(".cursor-time"), inside ? moment(time) : "");
  drawing.querySelectorAll(".at").forEach((label, index) => {
    const change = recorded && series[index].changes.findLast(([at]) => at <= time);
    setText(label, change ? valueText({ value: change[1] }).slice(0, 9) : "");
  });
}
