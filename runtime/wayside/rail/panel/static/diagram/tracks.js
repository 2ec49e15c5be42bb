// Rails, track circuits, platforms, and the demo's trains.

import { trusted } from "../bindings.js";
import { put, svg } from "../dom.js";
import { UNKNOWN } from "../format.js";
import { asks } from "../why.js";
import { approach } from "./approaches.js";
import { middle, twoLines } from "./scale.js";

const JOINT = 1.5;

export function circuitSymbol(course, x, y, ...more) {
  return svg("g", { class: "circuit" }, more,
    svg("path", { d: course, class: "bed" }),
    svg("path", { d: course }),
    svg("circle", { cx: x, cy: y, r: 5 }),
    svg("text", { x, y: y + 3.5, class: "doubt" }, UNKNOWN));
}

export function track(model, sheet, distance, bindings) {
  const { name, from, to } = model;
  const [left, right] = [sheet.x(from), sheet.x(to)];
  const circuits = model.circuits.filter(sheet.overlaps);
  const approaches = model.approaches.filter(sheet.overlaps);
  const covered = [...circuits, ...approaches.filter(({ lane }) => lane === 0)]
    .map((each) => [sheet.x(each.from), sheet.x(each.to)]).sort((a, b) => a[0] - b[0]);
  const dark = [];
  let reached = left;
  for (const [start, end] of [...covered, [right, right]]) {
    if (start > reached + 1) dark.push(svg("path", { d: sheet.course(name, reached, start), class: "rails" }));
    reached = Math.max(reached, end);
  }
  return svg("g", { class: "track", "data-name": name }, dark,
    circuits.map((each) => circuit(each, name, sheet, distance, bindings)),
    approaches.map((each) => approach(each, name, sheet, distance, bindings)),
    trackName(model, left, right, sheet));
}

function trackName({ name, title }, left, right, sheet) {
  const level = sheet.level(name);
  const text = (words, x, y, anchor) => svg("text", { x, y, class: "track-name", "text-anchor": anchor }, words);
  if (sheet.gutter) {
    return twoLines(title).map((line, n, { length }) => text(line, left - 6, level + 10 + 12 * n - 6 * length, "end"));
  }
  return sheet.y(name, left) === level ? text(title, left, level - 22, "start") : text(title, right, level - 22, "end");
}

function circuit({ tag, title, description, from, to }, name, sheet, distance, bindings) {
  const [left, right] = [sheet.x(from) + JOINT, sheet.x(to) - JOINT];
  const x = lampPlace(left, right, name, sheet);
  const y = sheet.y(name, x);
  const clearOfRoads = !sheet.crossings.some((each) => each.from < to && each.to > from);
  const clearOfSwitches = !sheet.model.switches.some((each) => each.branch && Math.abs(sheet.x(each.at) - x) < 60);
  const fits = y === sheet.level(name) && sheet.labelWidth(title) * 0.72 < right - left + 1;
  const labelled = clearOfRoads && clearOfSwitches && fits;
  const element = circuitSymbol(sheet.course(name, left, Math.max(left, right)), x, y,
    svg("title", null, `${tag}: ${distance(from)} to ${distance(to)}\n${description}`.trim()),
    labelled && svg("text", { x, y: y + 16, class: "circuit-name" }, title));
  element.dataset.tag = tag;
  element.classList.toggle("sliver", right - left < 11);
  bindings.add([tag], (read) => {
    const clear = trusted(read(tag));
    element.dataset.state = clear === undefined ? "unknown" : clear ? "clear" : "occupied";
    asks(element, tag, `Track circuit ${element.dataset.state}`);
  });
  return element;
}

/** On the road, for an island. Otherwise the middle of the longest piece that no switch or derail stands on. */
function lampPlace(left, right, name, sheet) {
  const road = sheet.crossings.map((each) => sheet.x(middle(each))).find((x) => left + 5 < x && x < right - 5);
  if (road !== undefined) return road;
  const standing = sheet.model.switches.filter((each) => each.track === name || each.branch === name);
  const inside = standing.map(({ at }) => sheet.x(at)).filter((x) => left < x && x < right);
  const edges = [left, ...inside, right].sort((a, b) => a - b);
  const pieces = edges.slice(1).map((edge, n) => [edges[n], edge]);
  const [start, end] = pieces.reduce((best, piece) => (piece[1] - piece[0] > best[1] - best[0] ? piece : best));
  return (start + end) / 2;
}

export function platform({ title, from, to, tracks }, sheet) {
  const [left, right] = [sheet.x(from), sheet.x(to)];
  const y = Math.min(...tracks.map(sheet.level)) - 36;
  return svg("g", { class: "platform" }, svg("title", null, title),
    svg("rect", { x: left, y, width: right - left, height: 12, rx: 2 }),
    sheet.labelWidth(title) * 0.72 < right - left && svg("text", { x: (left + right) / 2, y: y + 9.5 }, title));
}

/** Only a demo knows where its trains are. */
export function trains(sheet, bindings) {
  const layer = svg("g", { class: "trains" });
  bindings.part("field", (field) => put(layer, (field?.trains ?? []).map((each) => train(each, sheet))));
  return layer;
}

function train({ name, track: on, head, tail, speed, pieces }, sheet) {
  const shown = pieces.map(([piece, a, b]) => ({ piece, from: Math.min(a, b), to: Math.max(a, b) })).filter(sheet.overlaps);
  if (shown.length === 0) return null;
  const way = Math.sign(head - tail);
  const x = sheet.x(head);
  const [unit, size] = sheet.model.speed_unit;
  const label = `${Math.round(Math.abs(speed) / size)} ${unit}`;
  const ahead = way > 0 ? x < sheet.width - 70 : x > 70;
  const labelX = ahead ? x + way * 11 : Math.abs(x - sheet.x(tail)) > 50 ? x - way * 46 : sheet.x(tail) - way * 48;
  return svg("g", { class: "train", transform: "translate(0 -14)" }, svg("title", null, name),
    shown.map(({ piece, from, to }) => svg("path", { d: sheet.course(piece, sheet.x(from), sheet.x(to)) })),
    sheet.holds(head) && [
      svg("path", { d: `M${x} ${sheet.y(on, x) - 6}l${way * 8} 6l${-way * 8} 6Z`, class: "nose" }),
      svg("text", { x: labelX, y: sheet.y(on, x) + 4, "text-anchor": way > 0 ? "start" : "end" }, label),
    ]);
}
