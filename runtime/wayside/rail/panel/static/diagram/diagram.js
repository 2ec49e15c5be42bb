// The illuminated track diagram: one drawing for each strip of the line, and a legend.

import { html, svg } from "../dom.js";
import { approachSymbol } from "./approaches.js";
import { crossing, road } from "./crossings.js";
import { derail, liftSpan, river, signal, turnout } from "./interlocking.js";
import { LANE, MARGIN, TURNOUT, middle, strips } from "./scale.js";
import { captionHeight, roadLength } from "./street.js";
import { circuitSymbol, platform, track, trains } from "./tracks.js";

// Without its styles an occupied circuit would look clear, so nothing is drawn before they have come.
await new Promise((onload, onerror) => {
  const sheet = html("link", { rel: "stylesheet", href: "static/diagram.css", onload, onerror });
  document.querySelector("link[href$='boards.css']").before(sheet);
});

export function diagram(model, width, bindings) {
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = `bold 13px ${getComputedStyle(document.documentElement).getPropertyValue("--narrow")}`;
  const labelWidth = (text) => pen.measureText(text.toUpperCase()).width;
  const rows = assignRows(model);
  const all = strips(model, width, labelWidth);
  return [all.map((scale) => strip(model, sheetFor(model, scale, rows, labelWidth), bindings)), legend(model)];
}

/** Tracks lie in the order written, but a branch shares the first row that has room for it. */
function assignRows({ tracks, switches }) {
  const branches = new Set(switches.map(({ branch }) => branch));
  const rows = [];
  for (const each of tracks) {
    const apart = (other) => branches.has(other.name) && (other.to < each.from || other.from > each.to);
    const shared = branches.has(each.name) && rows.find((row) => row.every(apart));
    if (shared) shared.push(each);
    else rows.push([each]);
  }
  return rows;
}

/** A strip's scale, with its heights. */
function sheetFor(model, scale, allRows, labelWidth) {
  const overlaps = ({ from, to }) => from < scale.to && to > scale.from;
  const holds = (position) => scale.from <= position && position <= scale.to;
  const crossings = model.crossings.filter((each) => holds(middle(each)));
  const rows = allRows.filter((row) => row.some(overlaps));
  const inRow = (row, { track: name }) => row?.some((each) => each.name === name);
  /** A repeater stands outside the tracks where it can, so that they need not be drawn apart for it. */
  const outside = (each) => each.repeated && (inRow(rows[0], each) ? -1 : inRow(rows.at(-1), each) ? 1 : 0);
  /** Above (-1) or below (1) its track. Otherwise that is on the right of the trains that it governs. */
  const side = (each) => outside(each) || each.facing;
  const signalled = model.signals.length + model.switches.length > 0;
  const spanned = model.spans.some(overlaps);
  const barriers = crossings.some((each) => each.barriers.length > 0);
  const above = Math.max(barriers ? 136 : crossings.length ? 100 : 48, spanned ? 124 : 0, signalled ? 72 : 0);
  const roads = crossings.map((each) => roadLength(each) + captionHeight(each) + (each.barriers.length > 0 ? 26 : 32));
  const lanes = model.tracks.flatMap(({ approaches }) => approaches.map(({ lane }) => lane * LANE));
  const lowest = Math.max(0, ...lanes);
  const below = lowest + Math.max(40, ...roads, spanned ? 92 : 0, signalled ? 68 : 0);
  const pitch = lowest + (model.switches.length > 0 || !model.signals.every(outside) ? 88 : lanes.length > 0 ? 48 : 38);

  const levels = new Map(rows.flatMap((row, n) => row.map(({ name }) => [name, above + n * pitch])));
  const level = (name) => levels.get(name) ?? above;
  const joins = (name) => model.switches.filter(({ branch, at }) => branch === name && holds(at));
  /** A branch leaves its row to meet the through track at each of its switches. */
  const y = (name, x) => {
    for (const { track: through, at, opens } of joins(name)) {
      const along = ((x - scale.x(at)) * opens) / TURNOUT;
      if (along >= 0 && along < 1) return level(through) + (level(name) - level(through)) * along;
    }
    return level(name);
  };
  /** The SVG path of a track between two places on the page. */
  const course = (name, left, right) => {
    const bends = joins(name).map(({ at, opens }) => scale.x(at) + opens * TURNOUT).filter((x) => left < x && x < right);
    return `M${[left, ...bends.sort((a, b) => a - b), right].map((x) => `${x} ${y(name, x)}`).join("L")}`;
  };
  const height = above + Math.max(0, rows.length - 1) * pitch + below;
  return { ...scale, overlaps, holds, crossings, level, lowest, side, y, course, height, labelWidth, model };
}

function strip(model, sheet, bindings) {
  const here = ({ at }) => sheet.holds(at);
  const spans = model.spans.filter(sheet.overlaps);
  const [unit, size] = model.length_unit;
  const distance = (position, step = 1) => `${(Math.round(position / size / step) * step || 0).toLocaleString("en")} ${unit}`;
  const foot = sheet.height - 5;
  const viewBox = `0 0 ${sheet.width} ${sheet.height}`;
  return svg("svg", { class: "strip", viewBox, role: "group", "aria-label": "Track diagram" },
    spans.map((each) => river(each, sheet)),
    sheet.crossings.map((each) => road(each, sheet)),
    model.platforms.filter(sheet.overlaps).map((each) => platform(each, sheet)),
    model.tracks.filter(sheet.overlaps).map((each) => track(each, sheet, distance, bindings)),
    spans.map((each) => liftSpan(each, sheet, bindings)),
    model.switches.filter(here).map((each) => (each.branch ? turnout : derail)(each, sheet, bindings)),
    model.signals.filter(here).map((each) => signal(each, sheet, bindings)),
    sheet.crossings.map((each) => crossing(each, sheet, bindings)),
    trains(sheet, bindings),
    svg("g", { class: "ends" },
      svg("text", { x: MARGIN, y: foot }, `◀ ${model.directions[0].toUpperCase()}  ·  ${distance(sheet.from)}`),
      svg("text", { x: sheet.width - MARGIN, y: foot, "text-anchor": "end" },
        `${distance(sheet.to)}  ·  ${model.directions[1].toUpperCase()} ▶`)));
}

function legend({ tracks }) {
  const entry = (drawing, text) => html("span", null, svg("svg", { viewBox: "0 -10 44 20" }, drawing), text);
  const circuit = (state) => {
    const symbol = circuitSymbol("M2 0H42", 22, 0);
    symbol.dataset.state = state;
    return symbol;
  };
  const analogue = approachSymbol("M2 0H42", "M2 0H24");
  analogue.dataset.state = "occupied";
  analogue.querySelector(".wheel").setAttribute("cx", 24);
  return html("div", { class: "legend" },
    entry(circuit("clear"), "clear"),
    entry(circuit("occupied"), "occupied"),
    entry(circuit("unknown"), "unknown"),
    tracks.some(({ approaches }) => approaches.length > 0) && entry(analogue, "nearest wheel"),
    entry(svg("path", { d: "M2 0H42", class: "rails" }), "no circuit"),
    html("span", null, "Not to scale"));
}
