// Starts the page: the link, the header, and whichever view the address names.

import { get } from "./api.js";
import { Bindings } from "./bindings.js";
import { html, put, setText } from "./dom.js";
import { clock } from "./format.js";
import { Link } from "./link.js";
import { Operator } from "./operator.js";
import { alarmsView } from "./views/alarms.js";
import { chartView } from "./views/chart.js";
import { healthView } from "./views/health.js";
import { logicView } from "./views/logic.js";
import { panelView } from "./views/panel.js";
import { tagsView } from "./views/tags.js";
import { WhyDialog } from "./why/dialog.js";

const VIEWS = new Map([
  ["panel", ["Panel", panelView]],
  ["tags", ["Tags", tagsView]],
  ["logic", ["Logic", logicView]],
  ["chart", ["Chart", chartView]],
  ["alarms", ["Alarms", alarmsView]],
  ["health", ["Health", healthView]],
]);
const byId = (id) => document.getElementById(id);

const link = new Link(update);
const operator = new Operator(link);
const why = new WhyDialog(link, watch);
const memory = {};
let site = null;
let loading = false;
let diagramFailed = false;
let bindings = new Bindings(link);
let leaving = new AbortController();

function update(names) {
  drawHeader();
  const status = link.part("status");
  if (status && status.edition !== site?.edition) loadSite();
  if (names === null) operator.refresh().catch(() => {}); // With no link, the banner already says so.
  bindings.update(names);
  why.update();
}

function watch() {
  link.watch([...new Set([...bindings.names, ...why.names])]);
}

function drawHeader() {
  const status = link.part("status");
  const alarms = link.part("alarms") ?? [];
  document.body.dataset.link = link.live ? "live" : "lost";
  document.title = `${link.live ? "" : "NOT LIVE: "}${site?.name ?? "wayside"}`;
  byId("link").hidden = link.live;
  if (!link.live) {
    const since = link.lastLive ? ` Last live at ${clock(link.lastLive)} UTC.` : "";
    setText(byId("link"), `NOT LIVE. ${link.trouble} The state of the site is unknown.${since}`);
  }
  setText(byId("state"), status?.state ?? "NO LINK");
  byId("state").dataset.state = status?.state ?? "";
  setText(byId("clock"), status ? `${clock(status.time)} UTC` : "");
  byId("files-mark").hidden = !status?.files_changed.length;
  byId("fault").hidden = !status?.fault;
  setText(byId("fault"), status?.fault ? `LOGIC FAULT, outputs are safe. ${status.fault}` : "");
  byId("annunciator").hidden = alarms.length === 0;
  const more = alarms.length > 1 ? ` (and ${alarms.length - 1} more)` : "";
  setText(byId("annunciator"), alarms.length ? `▲ ALARM: ${alarms[0].message}${more}` : "");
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

function show() {
  const [asked, query] = location.hash.slice(1).split("?");
  const options = new URLSearchParams(query);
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
  VIEWS.get(name)[1](root, { site, link, operator, bind, signal, options, memory: (memory[name] ??= {}) });
}

window.addEventListener("hashchange", show);
show();
