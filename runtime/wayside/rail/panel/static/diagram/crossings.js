// Roads, with their flashers, gates and barriers.

import { trusted } from "../bindings.js";
import { setText, svg } from "../dom.js";
import { UNKNOWN } from "../format.js";
import { asks } from "../why.js";
import { middle } from "./scale.js";
import { captionHeight, crossStreet, loops, roadLength, trafficSignal } from "./street.js";
import { bulb, group, labelAsks } from "./symbols.js";

const ARM_DEGREES = { up: -84, moving: -42, down: 0, unknown: -42 };
/** For each of a gate's places, whether it is to the right of the road, and whether below the tracks. */
const CORNERS = [[false, false], [true, true], [true, false], [false, true]];
const INCH = 0.0254;
const GAUGE = 30;

/** The road's edges, and the heights of the outermost tracks that it meets. */
function extent(model, sheet) {
  const present = sheet.model.tracks.filter(({ name, from, to }) =>
    model.tracks.includes(name) || (from < model.to && to > model.from));
  const levels = present.map(({ name }) => sheet.level(name));
  const [left, right] = [sheet.x(model.from), sheet.x(model.to)];
  const [top, bottom] = [Math.min(...levels), Math.max(...levels) + sheet.lowest];
  return { left, right, x: sheet.x(middle(model)), top, bottom, present };
}

export function road(model, sheet) {
  const { left, right, x, bottom, present } = extent(model, sheet);
  const end = bottom + roadLength(model);
  return svg("g", { class: "road", "data-why": model.xr, "aria-hidden": "true" },
    svg("rect", { x: left, y: 46, width: right - left, height: end - 46 }),
    svg("path", { d: `M${x} 48V${end}`, class: "centre" }),
    model.traffic_signal && crossStreet({ x, bottom }),
    present.filter(({ name }) => !model.tracks.includes(name)).map(({ name }) =>
      svg("rect", { x: left - 3, y: sheet.level(name) - 8, width: right - left + 6, height: 16, class: "bridged" })));
}

export function crossing(model, sheet, bindings) {
  const place = extent(model, sheet);
  const { left, right, x, top, bottom } = place;
  const y = bottom + roadLength(model) + 14;
  const state = svg("text", { x, y, class: "state" });
  const name = svg("text", { x, y: 15, class: "name" }, model.title);
  const element = svg("g", { class: "crossing", "data-name": model.name },
    name,
    svg("path", { d: `M${x - 8} 22l16 9m0 -9l-16 9M${x - 9} 37h18`, class: "crossbuck" }),
    [model.lamp_a, model.lamp_b].map((lamp, n) =>
      bulb(lamp ?? model.xr, { x: x - 10 + 20 * n, y: 37, colour: "red", litWhen: lamp !== null }, bindings)),
    model.loops.length > 0 && loops(model.loops, place, y, bindings),
    model.traffic_signal &&
      trafficSignal(model, place, y + captionHeight({ loops: model.loops }), bindings),
    model.gates.map((each) => gate(each, corner(each, model, place), bindings)),
    model.barriers.map((each, n) => barrier(each, { left, right, y: n % 2 ? bottom + 52 : top - 56 }, sheet, bindings)),
    state);
  const lids = model.barriers.map(({ lid_down: lid }) => lid);
  bindings.add([model.xr, ...model.gates.flatMap(gateTags), ...lids], (read) => {
    const open = trusted(read(model.xr));
    const gates = model.gates.map((each) => gatePosition(each, read));
    const entrances = gates.filter((_, n) => !model.gates[n].exit);
    const flush = lids.map((lid) => trusted(read(lid)));
    const word = open === undefined || (open && flush.includes(undefined)) ? UNKNOWN
      : gates.includes("unknown") ? `gates ${UNKNOWN}`
      : entrances.length > 0 && entrances.every((each) => each === "down") ? "down"
      : !open ? "warning"
      : flush.includes(false) ? "not down"
      : gates.every((each) => each === "up") ? "open" : "not up";
    element.dataset.state = word;
    // Loops can keep the exit gates up for a whole train.
    const partly = word === "down" && model.loops.length > 0 && gates.some((each) => each !== "down");
    setText(state, partly ? "entrances down" : word);
    labelAsks(element, name, model.xr, `${model.title}: ${state.textContent}`);
  });
  return element;
}

/** Where a gate stands. Two that face each other meet halfway, and any beyond the fourth stand farther out. */
function corner({ place }, { gates }, { left, right, top, bottom }) {
  const [east, south] = CORNERS[place % 4];
  const faced = gates.some((other) => other.place === (place ^ 2));
  const out = 9 * Math.floor(place / 4);
  return {
    x: east ? right + 4 + out : left - 4 - out,
    y: south ? bottom + 25 + out : top - 26 - out,
    turn: `scale(${east ? -1 : 1} ${south ? -1 : 1})`,
    reach: (right - left + 2) * (faced ? 0.55 : 1),
  };
}

function gateTags({ gate_up: up, gate_down: down, gate_hold: hold }) {
  return [up, down, hold];
}

/** From the gate's contacts, or from what it is told if it has none. */
function gatePosition({ gate_up: up, gate_down: down, gate_hold: hold }, read) {
  const held = trusted(read(hold));
  const isUp = up ? trusted(read(up)) : held;
  const isDown = down ? trusted(read(down)) : !held;
  if (isUp === undefined || isDown === undefined || (isUp && isDown)) return "unknown";
  return isUp ? "up" : isDown ? "down" : "moving";
}

function gate(model, { x, y, turn, reach }, bindings) {
  const length = `M0 0H${Math.min(reach, 27)}`;
  const arm = svg("g", { class: "arm" }, svg("path", { d: length }), svg("path", { d: length, class: "stripes" }));
  const title = svg("title");
  const element = group("gate", model.name, x, y, title, svg("g", { transform: turn }, arm, svg("circle", { r: 3 })));
  bindings.add(gateTags(model), (read) => {
    element.dataset.state = gatePosition(model, read);
    setText(title, `${model.name}: ${element.dataset.state}`);
    asks(element, model.gate_hold, `Gate ${title.textContent}`);
    arm.style.rotate = `${ARM_DEGREES[element.dataset.state]}deg`;
  });
  return element;
}

/** The barrier across the road, its traffic light on the left, and its two halves seen from the side. */
function barrier(model, { left, right, y }, sheet, bindings) {
  const width = right - left;
  const imperial = sheet.model.length_unit[0] === "ft";
  const show = (metres) => (imperial ? `${Number((metres / INCH).toFixed(2))} in` : `${Math.round(metres * 1000)} mm`);
  const halves = ["entry", "exit"].map((half, n) => ({
    half,
    bar: svg("rect", { x: width + 14 + n * 17, width: 13, class: "half" }),
    text: svg("text", { x: width + 54, y: 4 + n * 12, class: "height" }),
  }));
  const state = svg("text", { x: width + 54, y: -9, class: "phase" });
  const side = svg("text", { x: -36, y: 4, class: "side" }, `${model.title} barrier`);
  const element = group("barrier", model.name, left, y,
    svg("rect", { x: -2, y: -7, width: width + 4, height: 14, rx: 2, class: "lid" }),
    [model.face_a, model.face_b].map((face, n) =>
      face && bulb(face, { x: (width * (1 + 2 * n)) / 4, y: 0, r: 3.5, colour: "red" }, bindings)),
    model.red && [
      svg("rect", { x: -29, y: -17, width: 18, height: 34, rx: 9, class: "housing" }),
      bulb(model.red, { x: -20, y: -8, r: 6.5, colour: "red", letter: "R" }, bindings),
      bulb(model.green, { x: -20, y: 8, r: 6.5, colour: "green", letter: "G" }, bindings),
    ],
    side,
    svg("path", { d: `M${width + 10} 16h38`, class: "ground" }),
    halves.map(({ bar, text }) => [bar, text]), state);

  const tags = [model.lid_down, model.cam_warn, model.cam_up, model.motor];
  bindings.part("field", (field, read) => {
    const simulated = field?.barriers?.[model.name];
    const [down, warn, up, motor] = tags.map((tag) => trusted(read(tag)));
    const phase = [down, warn, up].includes(undefined) ? UNKNOWN
      : up ? "up" : warn ? "warning height" : motor ? "moving" : down ? "down" : "stopped";
    element.dataset.state = phase;
    element.classList.toggle("raised", down === false);
    setText(state, phase);
    labelAsks(element, side, model.motor, `${side.textContent}: ${phase}`);
    for (const { half, bar, text } of halves) {
      const known = { up: model.heights[half], "warning height": model.heights.warn, down: 0 }[phase];
      const height = phase === UNKNOWN ? undefined : known ?? simulated?.[half];
      const pixels = (GAUGE * (height ?? 0)) / Math.max(model.heights.entry, model.heights.exit);
      bar.setAttribute("y", 16 - pixels);
      bar.setAttribute("height", pixels);
      setText(text, `${half} ${height === undefined ? "–" : show(height)}`);
    }
  }, tags);
  return element;
}
