// The bar that marks the page as the past, and holds playback's controls.

import { html, put, select, setText, svg } from "../dom.js";
import { moment } from "../format.js";
import { addressAt, parse, rewriteAddress } from "./address.js";
import { timeField } from "./fields.js";
import { lists } from "./lists.js";

const SPEEDS = [0.25, 1, 2, 5, 20, 60];
const NUDGES = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1, PageDown: -60, PageUp: 60 };
// Browsers refuse a page that rewrites its address many times a second.
const ADDRESS_MS = 500;
const SHAPES = { previous: "M3 3h2v12H3ZM15 3v12L6 9Z", next: "M13 3h2v12h-2ZM3 3v12l9-6Z", play: "M4 2v14l12-7Z", pause: "M4 3h4v12H4ZM10 3h4v12h-4Z" };

const icon = (shape) => svg("svg", { viewBox: "0 0 18 18", "aria-hidden": "true" }, svg("path", { d: SHAPES[shape] }));

function control(name, key, onclick, ...face) {
  return html("button", { type: "button", "aria-label": name, title: `${name} (${key})`, "aria-keyshortcuts": key, onclick }, face);
}

/** `route()` makes the page follow its address. Gives the function that redraws the bar for a site. */
export function playbackBar(link, route) {
  const { past } = link;
  const [root, entry] = ["playback", "enter-playback"].map((id) => document.getElementById(id));
  const when = html("time", { id: "playback-time" });
  const then = html("a", { id: "playback-state", href: "#alarms" });
  const news = html("p", { id: "playback-news", role: "status" });
  const otherLogic = html("p", { id: "playback-logic" });
  const every = html("input", { type: "checkbox" });
  const previous = control("Step to the previous change", "J", () => past.step("previous", every.checked), icon("previous"));
  const next = control("Step to the next change", "L", () => past.step("next", every.checked), icon("next"));
  const play = control("Play", "K", () => past.play(!past.playing), icon("play"));
  const live = control("Back to live", "N", () => go(null), "Back to live");
  const speed = select(SPEEDS.map((each) => [each, `${each}×`]),
    { "aria-label": "Speed", onchange: () => (past.speed = Number(speed.value)) });
  const field = timeField("Moment (UTC)", (at) => at !== null && past.seek(at));
  const slider = html("input", {
    type: "range", "aria-label": "Moment in the recording", oninput: () => past.seek(slider.valueAsNumber), onkeydown: nudge,
  });
  const chooser = html("div", { id: "playback-lists", hidden: true });
  const choose = html("button", { type: "button", "aria-expanded": "false", onclick: () => offer(chooser.hidden) });
  let listed = [];
  let searching = new AbortController();
  let addressTimer = null;
  let addressed = 0;
  let nudged = null;

  function go(at) {
    if (link.at !== null) rewriteAddress(link.at);
    history.pushState(null, "", addressAt(at));
    route();
    (at === null ? entry : play).focus({ preventScroll: true });
  }

  function offer(open) {
    searching.abort();
    searching = new AbortController();
    chooser.hidden = !open;
    choose.setAttribute("aria-expanded", open);
    put(chooser, open && lists(listed, (at) => (offer(false), go(at)), searching.signal));
  }

  /** The slider's own step is a millisecond. */
  function nudge(event) {
    if (!(event.key in NUDGES) || event.altKey) return;
    event.preventDefault();
    nudged = Math.max(0, ((past.busy && nudged) || link.at) + NUDGES[event.key] * 1000);
    past.seek(nudged);
  }

  function shortcut(event) {
    if (link.at === null || event.ctrlKey || event.metaKey || event.altKey || event.defaultPrevented) return;
    if (event.key === "Escape" && !chooser.hidden) return (offer(false), choose.focus());
    if (event.target.closest("dialog, select, textarea, input:not([type=range], [type=checkbox])")) return;
    ({ j: previous, k: play, l: next, n: live })[event.key.toLowerCase()]?.click();
  }

  function keepAddress() {
    if (link.at === null || parse().at === link.at || past.busy || addressTimer) return;
    const wait = addressed + (past.playing ? ADDRESS_MS : ADDRESS_MS / 5) - performance.now();
    if (wait > 0) {
      addressTimer = setTimeout(() => ((addressTimer = null), keepAddress()), wait);
      return;
    }
    addressed = performance.now();
    rewriteAddress(link.at);
  }

  speed.value = past.speed;
  entry.addEventListener("click", () => go(link.lastLive ?? Date.now()));
  document.addEventListener("keydown", shortcut);
  document.addEventListener("pointerdown", ({ target }) => chooser.hidden || root.contains(target) || offer(false));
  put(root,
    html("div", { class: "mark" }, html("strong", null, "PLAYBACK"), when, then, live),
    html("div", { class: "controls" }, previous, play, next, speed, choose, chooser, html("label", null, field, "UTC"), slider),
    html("div", { class: "changes" }, news,
      html("label", { title: "Also stop for flashing lamps and measurements" }, every, "Every change")),
    otherLogic);

  return (site) => {
    const { at, frame, playing } = past;
    root.hidden = at === null;
    entry.hidden = at !== null;
    if (at === null) return chooser.hidden || offer(false);
    listed = [site?.logged, "alarms"].filter(Boolean);
    setText(choose, `${listed.join(", ")} ▾`.replace(/./, (first) => first.toUpperCase()));
    setText(when, `${moment(at)} UTC`);
    setText(then, stateThen(frame));
    root.dataset.known = Boolean(frame?.status);
    root.setAttribute("aria-busy", past.busy);
    setText(news, [frame?.unknown && `UNKNOWN. ${frame.unknown}`, frame ? past.news : past.news || "Reading the recording…"]
      .filter(Boolean).join(" "));
    otherLogic.hidden = !frame?.other_logic;
    setText(otherLogic, `Other logic ran then (${frame?.other_logic?.checksum.slice(0, 8)}). The Panel view is drawn from today's files.`);
    const action = playing ? "Pause" : "Play";
    if (play.ariaLabel !== action) {
      Object.assign(put(play, icon(action.toLowerCase())), { ariaLabel: action, title: `${action} (K)` });
    }
    if (document.activeElement !== field) field.valueAsNumber = at - (at % 1000);
    if (frame && !past.busy) Object.assign(slider, { min: frame.first, max: frame.last, value: at, ariaValueText: when.textContent });
    keepAddress();
  };
}

function stateThen(frame) {
  if (!frame?.status) return "state unknown";
  const { length } = frame.alarms;
  return `was in ${frame.status.state}, ${length ? `▲ ${length}` : "no"} ${length > 1 ? "alarms" : "alarm"}`;
}
