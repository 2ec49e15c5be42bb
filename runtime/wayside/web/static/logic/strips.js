// A diagram in LD, FBD or SFC: a stack of strips, each with its rails, wires, rung numbers and elements.

import { html, svg } from "../dom.js";
import { shape, stateOf } from "./shapes.js";

const GUTTER = 40;
/** A wide diagram shrinks to fit, but no further than its names can be read. After that it scrolls. */
const SMALLEST = 0.85;
/** Where wires run together, the later layer is the one that shows. */
const LAYERS = ["link", "off", "data", "unknown", "on"];

export function diagram({ language, left, width, strips }, signals, live) {
  const page = html("div", { class: "diagram-page", "data-why-group": true, "data-language": language },
    strips.map((each) => strip(each, left - GUTTER, width + GUTTER, language, signals, live)));
  page.style.maxWidth = `${width + GUTTER}px`;
  page.style.minWidth = `${(width + GUTTER) * SMALLEST}px`;
  return html("div", { class: "scroll", tabindex: 0 }, page);
}

function strip({ top, height, rungs, rails, wires, junctions, shapes }, left, width, language, signals, live) {
  const layers = Object.fromEntries(LAYERS.map((name) => [name, svg("g")]));
  const nets = new Map();
  for (const { signal, points } of wires) nets.set(signal, `${nets.get(signal) ?? ""}M${points.join("L")}`);
  for (const [signal, d] of nets) {
    const wire = svg("path", { class: "wire", d, "data-state": "link" });
    layers.link.append(wire);
    if (signal === null || !live) continue;
    signals.watch([signal], () => {
      wire.dataset.state = stateOf(signals.power(signal));
      layers[wire.dataset.state].append(wire);
    });
  }
  const [notes, elements] = [true, false].map((note) =>
    shapes.filter(({ kind }) => (kind === "comment") === note).map((each) => shape(each, signals, live)));
  const word = language === "LD" ? "Rung" : "Network";
  const label = rungs.length ? `${word} ${rungs.map(([number]) => number).join(", ")}` : null;
  const drawing = svg("svg", { viewBox: `${left} ${top} ${width} ${height}`, role: "group", "aria-label": label },
    notes,
    Object.values(layers),
    junctions.map(([cx, cy]) => svg("circle", { class: "junction", cx, cy, r: 2.5 })),
    rails.map(([x, from, to]) => svg("path", { class: "power-rail", d: `M${x},${from}V${to}` })),
    numbers(rungs, left + GUTTER - 8),
    elements);
  // With its height known, the browser can pass over a strip that is off the screen.
  const holder = html("div", { class: "diagram-strip" }, drawing);
  holder.style.aspectRatio = `${width} / ${height}`;
  return holder;
}

/** Numbers that would meet in the margin stand one below the other. */
function numbers(rungs, margin) {
  let last = -Infinity;
  return rungs.map(([number, x, y]) => {
    if (x === null) last = Math.max(y + 4, last + 13);
    return svg("text", { class: "rung-number", x: x ?? margin, y: x === null ? last : y + 4 }, String(number));
  });
}
