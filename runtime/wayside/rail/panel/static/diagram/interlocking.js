// Switches, derails, signals and lift spans.

import { trusted } from "../bindings.js";
import { put, setText, svg } from "../dom.js";
import { UNKNOWN } from "../format.js";
import { asks } from "../why.js";
import { drive, group, labelAsks } from "./symbols.js";

const LIFT = 46;
const TRUSS = 26;

/** "normal", "reverse", "moving" (detected in neither) or "unknown". */
function lie({ is_normal: normal, is_reverse: reverse }, read) {
  const [isNormal, isReverse] = [normal, reverse].map((tag) => trusted(read(tag)));
  if (isNormal === undefined || isReverse === undefined || (isNormal && isReverse)) return "unknown";
  return isNormal ? "normal" : isReverse ? "reverse" : "moving";
}

function lieLabel(model, element, y, bindings, draw) {
  const label = svg("text", { y, class: "lie" });
  element.append(label);
  const drives = [model.to_normal, model.to_reverse];
  bindings.add([model.is_normal, model.is_reverse, ...drives], (read) => {
    const state = lie(model, read);
    element.dataset.state = state;
    setText(label, `${model.title} ${{ normal: "N", reverse: "R", moving: "moving", unknown: UNKNOWN }[state]}`);
    const next = state === "reverse" ? model.to_normal : model.to_reverse;
    asks(element, drive(drives, next, read) ?? model.is_normal, `${model.name}: ${state}`);
    draw(state);
  });
  return element;
}

/** The leg that the switch is not set for is shown broken. */
export function turnout(model, sheet, bindings) {
  const [x, y] = [sheet.x(model.at), sheet.level(model.track)];
  const rise = (along) => sheet.y(model.branch, x + model.opens * along) - y;
  const through = svg("path", { d: `M${model.opens * 10} 0H${model.opens * 28}`, class: "break" });
  const branch = svg("path", { d: `M${model.opens * 7} ${rise(7)}L${model.opens * 18} ${rise(18)}`, class: "break" });
  const element = group("switch", model.name, x, y, through, branch, svg("circle", { r: 3.5, class: "heel" }));
  return lieLabel(model, element, rise(20) > 0 ? -24 : 24, bindings, (state) => {
    const detected = state === "normal" || state === "reverse";
    through.classList.toggle("open", !detected || state === model.branch_when);
    branch.classList.toggle("open", !detected || state !== model.branch_when);
  });
}

export function derail(model, sheet, bindings) {
  const x = sheet.x(model.at);
  const gap = svg("path", { d: "M-7 0H7", class: "break" });
  const element = group("derail", model.name, x, sheet.y(model.track, x), gap,
    svg("path", { d: "M-7 0H7", class: "blade" }), svg("circle", { cx: -7, r: 3, class: "heel" }));
  return lieLabel(model, element, -24, bindings, (state) => gap.classList.toggle("open", state !== "reverse"));
}

/** Drawn lying down, on the side that the sheet gives it, with its top unit farthest along. */
export function signal(model, sheet, bindings) {
  const { facing, dwarf, tag } = model;
  const x = sheet.x(model.at);
  const [mast, r] = dwarf ? [6, 6.5] : [14, 8];
  const count = Math.max(1, model.units.length);
  const side = sheet.side(model) * 27;
  const heads = Array.from({ length: count }, (_, n) => {
    const letter = svg("text", { y: 3.5 });
    const at = facing * (mast + r + (count - 1 - n) * (2 * r + 1));
    return { letter, element: svg("g", { transform: `translate(${at} ${side})` }, svg("circle", { r }), letter) };
  });
  const label = svg("text", { x: facing * 12, y: side + (side > 0 ? 22 : -13), class: "aspect" });
  const element = group("signal", model.name, x, sheet.y(model.track, x),
    svg("path", { d: `M0 ${Math.sign(side) * 8}V${side}h${facing * mast}`, class: "mast" }),
    heads.map((head) => head.element), label);
  bindings.add([tag, ...model.units.flat().map(([, lamp]) => lamp)], (read) => {
    const value = trusted(read(tag));
    const clear = value === undefined ? undefined : value === model.proceed_when;
    element.dataset.state = clear === undefined ? "unknown" : clear ? "proceed" : "stop";
    setText(label, `${model.title}: ${clear === undefined ? UNKNOWN : element.dataset.state}`);
    labelAsks(element, label, tag, `Signal ${label.textContent}`);
    heads.forEach(({ letter, element: head }, n) => {
      const unit = model.units[n];
      const colour = clear === undefined ? null
        : unit ? unit.find(([, lamp]) => trusted(read(lamp)))?.[0] : clear ? "green" : "red";
      head.setAttribute("class", `bulb ${colour && /^[a-z]+$/.test(colour) ? colour : ""}`);
      head.dataset.state = clear === undefined ? "unknown" : colour ? "lit" : "dark";
      setText(letter, colour?.[0].toUpperCase() ?? "");
      const shown = unit?.find(([each]) => each === colour) ?? unit?.[0];
      asks(head, shown?.[1], `Signal ${model.title}, ${shown?.[0]} lamp: ${head.dataset.state}`);
    });
  });
  return element;
}

export function river({ from, to, tracks }, sheet) {
  // A spur on the bank may share positions with the span. It must not seem to cross the water.
  const lowest = Math.max(...tracks.map(sheet.level));
  const spurs = sheet.model.tracks.filter((each) => each.from < to && each.to > from && sheet.level(each.name) > lowest);
  const end = Math.min(sheet.height, ...spurs.map(({ name }) => sheet.level(name) - 36));
  const [left, right] = [sheet.x(from) + 12, sheet.x(to) - 12];
  const ripples = [];
  for (let y = 34; y < end - 8; y += 22) {
    for (let x = left + 8 + (y % 44 === 34 ? 0 : 22); x < right - 26; x += 44) ripples.push(`M${x} ${y}q5 -4 10 0t10 0`);
  }
  return svg("g", { class: "river" },
    svg("rect", { x: left, y: 24, width: right - left, height: end - 24 }),
    svg("path", { d: ripples.join("") }));
}

function spanState(model, read) {
  const values = (tags) => tags.map((tag) => trusted(read(tag)));
  const all = (tags) => tags.length > 0 && values(tags).every(Boolean);
  const contacts = values([...model.seated, ...model.lifted, ...model.up]);
  if (contacts.length === 0 || contacts.includes(undefined)) return UNKNOWN;
  if (all(model.seated)) {
    if (all(model.up) || all(model.lifted)) return UNKNOWN;
    return model.locked ? (trusted(read(model.locked)) ? "seated, locked" : "seated, unlocked") : "seated";
  }
  if (all(model.up)) return "up";
  if (trusted(read(model.raise))) return "rising";
  if (trusted(read(model.lower))) return "lowering";
  return model.up.length === 0 && all(model.lifted) ? "lifted" : "not seated";
}

export function liftSpan(model, sheet, bindings) {
  const [left, width] = [sheet.x(model.from), sheet.x(model.to) - sheet.x(model.from)];
  const carried = sheet.model.tracks.filter(({ name, from, to }) =>
    model.tracks.includes(name) && from <= model.from && to >= model.to);
  const levels = (carried.length > 0 ? carried.map(({ name }) => name) : model.tracks).map(sheet.level);
  const [y, depth] = [Math.min(...levels), Math.max(...levels) - Math.min(...levels)];
  const panels = 2 * Math.max(2, Math.round(width / 44));
  const web = Array.from({ length: panels + 1 }, (_, n) => `${6 + ((width - 12) * n) / panels} ${n % 2 ? -TRUSS - 7 : -7}`);
  const truss = svg("path", { class: "truss", d: `M${web.join("L")}ZM${web[1]}L${web.at(-2)}` });
  const tower = (x) => svg("g", { class: "tower" },
    svg("rect", { x: x - 4, y: -LIFT - TRUSS - 16, width: 8, height: LIFT + TRUSS + 8 }),
    svg("circle", { cx: x, cy: -LIFT - TRUSS - 18, r: 6 }));
  const state = svg("text", { x: width / 2, y: 15 - y, class: "name" });
  const beamText = svg("text", { x: width / 2, y: depth + 46 });
  const beam = svg("g", { class: "beam" }, svg("path", { d: `M12 ${depth + 32}H${width - 12}` }), beamText);
  const railEnds = levels.map((level) =>
    svg("path", { d: `M12 ${level - y}H${width / 2 - 16}m32 0H${width - 12}`, class: "rail-ends" }));
  const boats = svg("g", { class: "boats" });
  const element = group("span", model.name, left, y,
    railEnds, boats, tower(0), tower(width), truss, state, model.beam && beam);

  bindings.part("field", (field, read) => {
    const simulated = field?.spans?.[model.name];
    const boat = (at, text) => svg("g", { transform: `translate(${width / 2} ${at})` },
      svg("path", { d: "M-26 0h52l-7 9h-38ZM-12 0v-7h16v7" }), svg("text", { x: 31, y: 7 }, text));
    put(boats,
      simulated?.boats_under > 0 && boat(depth + 22, ""),
      simulated?.boats_waiting > 0 && boat(depth + (model.beam ? 68 : 38), `${simulated.boats_waiting} waiting`));
    const word = spanState(model, read);
    const seated = word.startsWith("seated");
    element.dataset.state = word === UNKNOWN ? "unknown" : seated ? "seated" : "open";
    setText(state, `span ${word}`);
    const next = model.release ?? (seated ? model.raise : model.lower);
    labelAsks(element, state, drive([model.raise, model.lower], next, read), state.textContent);
    const height = simulated?.height ?? (seated ? 0 : word === "up" || word === "lifted" ? 1 : 0.5);
    truss.style.translate = `0 ${-LIFT * height}px`;
  }, [...model.seated, ...model.lifted, ...model.up, model.locked, model.raise, model.lower]);
  bindings.add([model.beam, model.beam_on], (read) => {
    const [whole, on] = [trusted(read(model.beam)), !model.beam_on || trusted(read(model.beam_on))];
    beam.dataset.state = whole === undefined || on === undefined ? UNKNOWN : !on ? "off" : whole ? "whole" : "broken";
    setText(beamText, `beam ${beam.dataset.state}`);
    asks(beam, model.beam, beamText.textContent);
  });
  return element;
}
