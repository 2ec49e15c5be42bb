// Trends of recorded tags: which tags, which span, and the controls that change them.

import { html, put, select, setText } from "../dom.js";
import { moment } from "../format.js";
import { LAST_MOMENT, addressAt, parse } from "../playback/address.js";
import { Feed } from "../trends/feed.js";
import { listen } from "../trends/gestures.js";
import { tagPicker } from "../trends/picker.js";
import { Plots } from "../trends/plots.js";
import { nextChange } from "../trends/readout.js";

const SPANS = [[30, "30 s"], [120, "2 min"], [300, "5 min"], [900, "15 min"], [3600, "1 h"], [28800, "8 h"],
  [86400, "24 h"], [604800, "7 days"], [2592000, "30 days"]];
const MOST_TAGS = 24;
const SHORTEST = 20;
const KEYS = "Drag or use the wheel to zoom, and hold Shift to pan. Click or touch to fix the cursor. On the plots, "
  + "← and → move the cursor, N and P find a change, + and − zoom, Page Up and Page Down pan, Home shows all, and End the present.";

export function trendsView(root, { site, link, operator, bind, signal, options, memory }) {
  const named = (key) => options.getAll(key).filter(Boolean).map((name) => name.toLowerCase());
  let tags = options.has("tag") ? named("tag") : (memory.tags ?? site.charted);
  tags = [...new Set([...tags, ...named("add")])].slice(-MOST_TAGS);
  /** `{since, until}`, or one that follows the present or playback: `{length}` or `{all: true}`. */
  let choice = choiceIn(options) ?? (link.at === null || !memory.choice?.until ? memory.choice : null) ?? { length: 120_000 };
  let span = { since: 0, until: 1 };
  let [cursor, pinned, played, typing, addressing] = [null, false, link.at, false];

  const feed = new Feed(question, draw, signal);
  const plots = new Plots(site.scales, (name) => {
    chooseTags(tags.filter((tag) => tag !== name));
    plots.element.focus({ preventScroll: true });
  });
  const button = (label, onclick, name) => html("button", { type: "button", onclick, "aria-label": name, title: name }, label);
  const actions = {
    span: () => span,
    show(since, until) {
      const length = Math.round(Math.min(Math.max(until - since, SHORTEST), LAST_MOMENT));
      const start = Math.max(0, Math.min(Math.round((since + until - length) / 2), LAST_MOMENT - length));
      choose({ since: start, until: start + length });
    },
    zoom(factor, time = marked()) {
      const length = Math.round(Math.min(Math.max((span.until - span.since) * factor, SHORTEST), LAST_MOMENT));
      if (time === null && choice.length) return choose({ length });
      const centre = time ?? (span.since + span.until) / 2;
      const since = centre - ((centre - span.since) * length) / (span.until - span.since);
      actions.show(since, since + length);
    },
    pan(share) {
      const by = (span.until - span.since) * share;
      actions.show(span.since + by, span.until + by);
    },
    hover: (time) => pinned || point(time),
    pin(time) {
      pinned = time !== null;
      point(time);
      setText(spoken, pinned ? `${moment(time)}: ${plots.readOut(time)}` : "");
    },
    nudge(pixels) {
      const by = Math.sign(pixels) * Math.max(1, Math.round((Math.abs(pixels) * (span.until - span.since)) / plots.area.width));
      const time = Math.max(0, Math.min((marked() ?? Math.round((span.since + span.until) / 2)) + by, LAST_MOMENT));
      if (time < span.since || time > span.until) actions.pan(Math.sign(by) / 4);
      actions.pin(time);
    },
    seek(direction) {
      const time = feed.data && nextChange(feed.data, marked() ?? (direction > 0 ? span.since : span.until), direction);
      if (time) actions.pin(time);
      else operator.notify(`There is no ${direction > 0 ? "later" : "earlier"} change in this span.`);
    },
    all: () => choose({ all: true }),
    now: () => choose({ length: choice.all ? 120_000 : span.until - span.since }),
  };
  const lengths = select([["", "Span"], ...SPANS], { "aria-label": "Length of time", onchange: chooseLength });
  lengths.options[0].disabled = true;
  const all = button("All", actions.all);
  const now = button(link.at === null ? "Now" : "Follow playback", actions.now);
  const fields = ["From", "To"].map((label) => html("input", { "aria-label": `${label} (UTC)`, autocomplete: "off", oninput: () => (typing = true) }));
  const cursorTime = html("span", { class: "cursor-time" });
  const playback = html("a", null, "Play back from here");
  const summary = html("p", { class: "note" });
  const problem = html("p", { class: "problem", role: "alert", hidden: true });
  const spoken = html("p", { class: "spoken", role: "status" });

  function currentSpan() {
    if (choice.until) return choice;
    if (choice.all) return { since: feed.extent?.[0] ?? feed.now - 1, until: Math.max(feed.now, (feed.extent?.[1] ?? 0) + 1) };
    const fits = played >= span.since && played <= span.until && span.until - span.since === choice.length;
    if (played !== null && fits) return span;
    const until = Math.min(LAST_MOMENT, played === null ? feed.now : played + Math.round(choice.length / 2));
    return { since: Math.max(0, until - choice.length), until };
  }

  function question() {
    const unknown = tags.filter((tag) => !feed.tags.has(tag));
    if (unknown.length) operator.notify(`Not recorded: ${unknown.join(", ")}. Only inputs, outputs and commands are.`, true);
    tags = tags.filter((tag) => feed.tags.has(tag));
    remember();
    span = currentSpan();
    return { tags, ...span, columns: Math.min(4000, Math.round(plots.area.width)), following: !choice.until && played === null };
  }

  /** The time that the readout is of. */
  function marked() {
    return [cursor, played].find((time) => time !== null && time >= span.since && time <= span.until) ?? null;
  }

  function choose(chosen) {
    [choice, typing] = [chosen, false];
    if (!pinned) cursor = null;
    span = currentSpan();
    remember();
    draw();
    feed.ask();
  }

  function chooseTags(chosen) {
    if (chosen.length > MOST_TAGS) return operator.notify(`At most ${MOST_TAGS} tags can be drawn at once. Remove one first.`, true);
    tags = chosen;
    choose(choice);
  }

  function chooseLength() {
    const length = lengths.value * 1000;
    if (choice.until) actions.zoom(length / (span.until - span.since));
    else choose({ length });
  }

  function chooseTimes(event) {
    event.preventDefault();
    const [since, until] = fields.map(({ value }) => utc(value));
    if (since < until) actions.show(since, until);
    else operator.notify(since >= until ? "From must be before To." : "Write each time like 2026-12-31 23:59:30, in UTC.", true);
  }

  function remember() {
    Object.assign(memory, { tags, choice });
    const times = choice.until ? { from: choice.since, to: choice.until } : { span: choice.all ? "all" : choice.length / 1000 };
    const query = new URLSearchParams([...(tags.length ? tags : [""]).map((tag) => ["tag", tag]), ...Object.entries(times)]);
    // Browsers limit how often the address may change, and a wheel turns fast.
    clearTimeout(addressing);
    addressing = setTimeout(() => {
      const { view, at } = parse();
      if (!signal.aborted && view === "chart") history.replaceState(null, "", addressAt(at, `#chart?${query}`));
    }, 150);
  }

  function draw() {
    const { data, extent } = feed;
    plots.draw(data, tags, span);
    plots.element.setAttribute("aria-busy", !data || Boolean(data.unread) || data.since !== span.since || data.until !== span.until);
    point(cursor);
    if (document.activeElement !== lengths) lengths.value = SPANS.find(([seconds]) => seconds * 1000 === span.until - span.since)?.[0] ?? "";
    all.setAttribute("aria-pressed", Boolean(choice.all));
    now.setAttribute("aria-pressed", Boolean(choice.length));
    if (!typing && !(!choice.until && fields.includes(document.activeElement))) {
      [span.since, span.until].forEach((time, n) => (fields[n].value = moment(time).slice(0, span.until - span.since < 30_000 ? 23 : 19)));
    }
    problem.hidden = !feed.problem;
    setText(problem, feed.problem);
    const [first, last] = (extent ?? []).map((time) => moment(time).slice(0, 19));
    setText(summary, `${tags.length ? "" : "Add a tag to draw it. "}${extent ? `The recording runs from ${first} to ${last} UTC.` : ""}`);
  }

  function point(time) {
    cursor = time;
    const shown = marked();
    if (shown !== cursor) pinned = false;
    plots.mark("cursor", cursor);
    plots.mark("moment", played);
    plots.readOut(shown);
    setText(cursorTime, shown === null ? "No cursor" : `${moment(shown)} UTC${pinned ? " (fixed)" : ""}`);
    playback.hidden = shown === null;
    playback.setAttribute("href", `#panel?at=${shown}`);
  }

  put(root, html("section", { class: "card trends" },
    html("div", { class: "row" },
      tagPicker(() => [...(feed.tags?.values() ?? [])].filter(({ name }) => !tags.includes(name)), (name) => chooseTags([...tags, name])),
      html("form", { class: "times", onsubmit: chooseTimes },
        fields.map((field, n) => html("label", null, n ? "To" : "From", field)), html("button", { type: "submit" }, "Show"))),
    html("div", { class: "row" },
      html("div", { class: "row" }, lengths, all, now),
      html("div", { class: "row" },
        button("◀", () => actions.pan(-0.5), "Earlier"), button("▶", () => actions.pan(0.5), "Later"),
        button("+", () => actions.zoom(0.5), "Zoom in"), button("−", () => actions.zoom(2), "Zoom out"),
        button("⇤", () => actions.seek(-1), "Cursor to the previous change"), button("⇥", () => actions.seek(1), "Cursor to the next change")),
      html("div", { class: "row pointed" }, cursorTime, playback)),
    problem, plots.element, summary, html("p", { class: "note", id: "trend-keys" }, KEYS), spoken));
  listen(plots, actions);
  bind((bindings) => bindings.part("status", () => {
    if (link.at === played) return;
    played = link.at;
    if (choice.length && currentSpan() !== span) choose(choice);
    else point(cursor);
  }));
  let width = root.clientWidth;
  window.addEventListener("resize", () => width !== (width = root.clientWidth) && choose(choice), { signal });
  choose(choice);
}

function choiceIn(options) {
  const [since, until, seconds] = ["from", "to", "span"].map((key) => Number(options.get(key) ?? NaN));
  if (since >= 0 && until - since >= 1 && until <= LAST_MOMENT) return { since: Math.floor(since), until: Math.ceil(until) };
  if (seconds * 1000 >= SHORTEST && seconds * 1000 <= LAST_MOMENT) return { length: Math.round(seconds * 1000) };
  return options.get("span") === "all" ? { all: true } : null;
}

/** A date, with as much of a time as was typed. NaN for anything else, such as 30 February. */
function utc(text) {
  const [, date, hour = "0", rest = ":00"] = /^(\d{4}-\d\d-\d\d)(?:[ T]+(\d\d?)(:\d\d(?::\d\d(?:\.\d+)?)?))? ?(?:Z|UTC)?$/i.exec(text.trim()) ?? [];
  const time = date ? Date.parse(`${date}T${hour.padStart(2, "0")}${rest}Z`) : NaN;
  return time >= 0 && moment(time).startsWith(date) ? time : NaN;
}
