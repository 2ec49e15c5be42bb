// Analogue approaches: each one's reading, EZ, and where that puts the nearest wheel.

import { trusted } from "../bindings.js";
import { setText, svg } from "../dom.js";
import { UNKNOWN } from "../format.js";
import { asks } from "../why.js";
import { LANE } from "./scale.js";

const CLEAR = 100;
const LEAST = -10;
const MOST = 110;

/** Only a good reading within its range can show clear. */
function judge(reading, noise) {
  const text = trusted(reading);
  if (reading?.quality === "stale") return { state: "failed", shown: UNKNOWN, why: "STALE" };
  if (text === undefined) return { state: "unknown", shown: UNKNOWN };
  const ez = Number(text);
  const shown = Math.abs(ez) < 1000 ? (Math.round(ez * 10) / 10 || 0).toFixed(1) : text;
  if (!(LEAST <= ez && ez <= MOST)) return { state: "failed", shown, why: "OUT OF RANGE" };
  return { state: ez < CLEAR - 2 * noise ? "occupied" : "clear", shown, share: Math.max(0, ez / CLEAR) };
}

/** `beyond` is the part that the nearest wheel hides. */
export function approachSymbol(course, beyond = "") {
  return svg("g", { class: "approach" },
    svg("path", { d: course, class: "bed" }),
    svg("path", { d: beyond, class: "beyond" }),
    svg("path", { d: course, class: "line" }),
    svg("circle", { r: 5, class: "wheel" }));
}

export function approach({ tag, description, far, near, noise, lane, from, to }, track, sheet, distance, bindings) {
  const [left, right] = [sheet.x(from) + 1.5, sheet.x(to) - 1.5];
  const course = (a, b) => sheet.course(track, Math.min(a, b), Math.max(a, b));
  const element = approachSymbol(course(left, right));
  const [beyond, wheel] = [".beyond", ".wheel"].map((part) => element.querySelector(part));
  const x = (left + right) / 2;
  const label = svg("text", { x, y: sheet.y(track, x) + 18, class: "reading" });
  const tick = sheet.holds(far) && `M${sheet.x(far)} ${sheet.y(track, sheet.x(far)) - 5}v10`;
  element.append(svg("title", null, `${tag}: 100 at ${distance(far)}, 0 at ${distance(near)}\n${description}`.trim()));
  if (tick) element.append(svg("path", { d: tick, class: "end" }));
  if (right - left > 60) element.append(label);
  element.dataset.tag = tag;
  element.setAttribute("transform", `translate(0 ${lane * LANE})`);
  bindings.add([tag], (read) => {
    const { state, shown, share, why } = judge(read(tag), noise);
    const at = state === "occupied" ? near + share * (far - near) : far;
    const x = sheet.x(at);
    element.dataset.state = state;
    beyond.setAttribute("d", course(sheet.x(far), x));
    wheel.setAttribute("transform", `translate(${x} ${sheet.y(track, x)})`);
    wheel.classList.toggle("away", !sheet.holds(at));
    const more = { occupied: ` · wheel at ${distance(at, 10)}`, failed: ` · ${why}` }[state] ?? "";
    setText(label, `EZ ${shown}${more}`);
    asks(element, tag, label.textContent);
  });
  return element;
}
