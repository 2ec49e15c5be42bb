// Starts the page: the link, the header, and whichever view the address names.

import { annunciator } from "./alarms/annunciator.js";
import { get } from "./api.js";
import { Bindings } from "./bindings.js";
import { html, put, setText } from "./dom.js";
import { clock } from "./format.js";
import { Link } from "./link.js";
import { Operator } from "./operator.js";
import { followAddress, keepMomentInLinks, parse } from "./playback/address.js";
import { playbackBar } from "./playback/bar.js";
import { alarmsView } from "./views/alarms.js";
import { healthView } from "./views/health.js";
import { logicView } from "./views/logic.js";
import { panelView } from "./views/panel.js";
import { tagsView } from "./views/tags.js";
import { trendsView } from "./views/trends.js";
import { WhyDialog } from "./why/dialog.js";

const VIEWS = new Map([
  ["panel", ["Panel", panelView]],
  ["tags", ["Tags", tagsView]],
  ["logic", ["Logic", logicView]],
  ["chart", ["Trends", trendsView]],
  ["alarms", ["Alarms", alarmsView]],
  ["health", ["Health", healthView]],
]);
const byId = (id) => document.getElementById(id);

const link = new Link(update);
const operator = new Operator(link);
const why = new WhyDialog(link, watch);
const drawPlayback = playbackBar(link, route);
const drawAnnunciator = annunciator(operator);
const memory = {};
let site = null;
/** The checksum of the logic that the view was made for, unless that is today's. */
let otherLogic;
let loading = false;
let diagramFailed = false;
let bindings = new Bindings(link);
let leaving = new AbortController();

function update(names) {
  drawHeader();
  const status = link.now("status");
  if (status ? status.edition !== site?.edition : link.past.frame && !site) loadSite();
  if (site && link.part("other_logic")?.checksum !== otherLogic) show();
  if (names === null) operator.refresh().catch(() => {}); // With no link, the banner already says so.
  bindings.update(names);
  why.update();
}

function watch() {
  link.watch([...new Set([...bindings.names, ...why.names])]);
}

/** In playback the header and the annunciator go on showing the present, and say so. */
function drawHeader() {
  const status = link.now("status");
  const past = link.at !== null;
  const now = past ? "NOW: " : "";
  document.body.dataset.link = past ? "past" : link.live ? "live" : "lost";
  document.title = `${past ? "PLAYBACK: " : link.live ? "" : "NOT LIVE: "}${site?.name ?? "wayside"}`;
  drawPlayback(site);
  byId("link").hidden = link.connected;
  if (!link.connected) {
    const since = link.lastLive ? ` Last live at ${clock(link.lastLive)} UTC.` : "";
    setText(byId("link"), `${past ? "NOW: NO LINK" : "NOT LIVE"}. ${link.trouble} The state of the site is unknown.${since}`);
  }
  setText(byId("state"), now + (status?.state ?? "NO LINK"));
  byId("state").dataset.state = status?.state ?? "";
  setText(byId("clock"), status ? `${past ? "now " : ""}${clock(status.time)} UTC` : "");
  byId("files-mark").hidden = !status?.files_changed.length;
  const fault = link.part("status")?.fault;
  byId("fault").hidden = !fault;
  setText(byId("fault"), fault ? `LOGIC FAULT${past ? " at that moment" : ", outputs are safe"}. ${fault}` : "");
  drawAnnunciator(link.now("alarm_list"), past);
}

async function loadSite() {
  if (loading) return;
  loading = true;
  try {
    const described = await get("site");
    if (described.diagram) described.draw = await loadDiagram();
    site = described;
  } catch {
    return; // The next frame asks again.
  } finally {
    loading = false;
  }
  setText(byId("site-name"), site.name);
  byId("demo-mark").hidden = !site.demo;
  link.past.refresh(); // The logic on show may no longer be today's.
  show();
}

/** Only a site that has a diagram fetches the code that draws one. */
async function loadDiagram() {
  // A browser does not try a module twice, so after a failure only a new page will do.
  if (diagramFailed) location.reload();
  try {
    return (await import("./diagram/diagram.js")).diagram;
  } catch (error) {
    diagramFailed = true;
    throw error;
  }
}

/** All in one task, so that the page is never painted with the past's values and without its marks. */
function route() {
  const { at, options } = followAddress();
  leaving.abort();
  if (at === null) link.past.leave();
  else if (at !== link.at || link.past.busy) link.past.seek(at);
  if (at === null && options.has("at")) operator.notify("The moment in the address was ignored: it is not a time.", true);
  show();
  drawHeader();
  why.update();
}

function show() {
  const { view: asked, options } = parse();
  const name = VIEWS.has(asked) ? asked : "panel";
  put(byId("views"), [...VIEWS].map(([key, [label]]) =>
    html("a", { href: `#${key}`, "aria-current": key === name && "page" }, label)));
  if (!site) return;

  leaving.abort();
  leaving = new AbortController();
  const { signal } = leaving;
  /** Runs `build(bindings)`, and keeps those bindings live in place of any before them. */
  const bind = (build) => {
    if (signal.aborted) return;
    bindings = new Bindings(link);
    build(bindings);
    watch();
  };
  bind(() => {});
  const root = html("div", { class: `view ${name}` });
  put(byId("view"), root);
  otherLogic = link.part("other_logic")?.checksum;
  // The simulated field is not recorded.
  const shown = link.at === null ? site : { ...site, ...link.part("other_logic"), demo: null };
  VIEWS.get(name)[1](root, { site: shown, link, operator, bind, signal, options, memory: (memory[name] ??= {}) });
}

keepMomentInLinks(link);
window.addEventListener("hashchange", route);
route();
