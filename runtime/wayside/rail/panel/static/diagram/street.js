// What watches the road's own traffic at a crossing: the vehicle loops, and the traffic signal beyond the tracks.

import { trusted } from "../bindings.js";
import { put, setText, svg } from "../dom.js";
import { UNKNOWN } from "../format.js";
import { asks } from "../why.js";
import { group, labelAsks } from "./symbols.js";

/** From the lowest track to the near edge of the cross street, and that street's width. */
const STREET = 62;
const STREET_WIDTH = 18;
const LINE = 14;
const CAR = 19;
/** A simulated signal's phases: the words for each, and the light that the queue then sees. */
const PHASES = {
  normal: ["normal", "red"],
  transfer: ["transfer", "red"],
  clear: ["track-clearing green", "green"],
  hold: ["hold", "red"],
  flash: ["all-way flash", "red"],
};

/** From the lowest track to the end of the road. */
export function roadLength({ barriers, traffic_signal: signal }) {
  return signal ? STREET + STREET_WIDTH : barriers.length > 0 ? 78 : 50;
}

/** The height of the lines of text that follow the crossing's state. */
export function captionHeight({ loops, traffic_signal: signal }) {
  return LINE * ((loops.length > 0) + (signal ? 2 : 0));
}

/** It lies under the rails, with the road. */
export function crossStreet({ x, bottom }) {
  return [
    svg("rect", { x: x - 80, y: bottom + STREET, width: 160, height: STREET_WIDTH }),
    svg("path", { d: `M${x - 80} ${bottom + STREET + STREET_WIDTH / 2}h160`, class: "centre" }),
  ];
}

/** A loop's input is FALSE while a vehicle is on it. Several share the road between the gates. */
export function loops(tags, { left, right, x, top, bottom }, y, bindings) {
  const width = (right - left - 4) / tags.length;
  const stateOf = (read, tag) => ({ true: "clear", false: "vehicle" })[trusted(read(tag))] ?? "unknown";
  const frames = tags.map((tag, n) => svg("rect",
    { x: left + 3 + n * width, y: top - 19, width: width - 2, height: bottom - top + 37, rx: 4, class: "loop", "data-tag": tag },
    svg("title", null, tag)));
  const caption = svg("text", { x, y: y + LINE, class: "caption" });
  const element = svg("g", { class: "loops" }, frames, caption);
  bindings.add(tags, (read) => {
    const states = tags.map((tag, n) => (frames[n].dataset.state = stateOf(read, tag)));
    tags.forEach((tag, n) => asks(frames[n], tag, `Loop: ${states[n]}`));
    const state = ["vehicle", "unknown"].find((each) => states.includes(each)) ?? "clear";
    element.dataset.state = state;
    setText(caption, { vehicle: "vehicle on loops", unknown: `loops ${UNKNOWN}`, clear: "loops clear" }[state]);
  });
  return element;
}

/** The call and the signal's health come from tags. Only a demo knows its lights and its queue. */
export function trafficSignal({ name, traffic_signal: model }, place, y, bindings) {
  const { x } = place;
  const [call, health] = ["call", "health"].map((kind) => svg("tspan", { class: kind }));
  const phase = svg("text", { x, y: y + 2 * LINE, class: "caption phase" });
  const caption = svg("text", { x, y: y + LINE, class: "caption" }, "traffic signal: ", call, health);
  const element = svg("g", { class: "traffic-signal" }, caption, phase);
  bindings.add([model.no_preempt, model.supervise, model.signal_healthy], (read) => {
    const idle = trusted(read(model.no_preempt));
    const supervised = model.supervise ? trusted(read(model.supervise)) : !idle;
    call.dataset.state = idle === undefined || supervised === undefined ? "unknown"
      : idle === supervised ? "faulty" : idle ? "idle" : "called";
    const calls = { unknown: `call ${UNKNOWN}`, faulty: "wires disagree", idle: "no call", called: "called" };
    setText(call, calls[call.dataset.state]);
    if (model.signal_healthy) {
      health.dataset.state = { true: "healthy", false: "faulty" }[trusted(read(model.signal_healthy))] ?? "unknown";
      setText(health, `, ${{ healthy: "healthy", faulty: "not healthy", unknown: `health ${UNKNOWN}` }[health.dataset.state]}`);
    }
    labelAsks(element, caption, model.no_preempt, caption.textContent);
  });
  const simulated = svg("g");
  let drawn;
  bindings.part("field", (field) => {
    const seen = field?.traffic_signals?.[name];
    if (JSON.stringify(seen) === drawn) return;
    drawn = JSON.stringify(seen);
    const [words, light] = PHASES[seen?.phase] ?? [];
    setText(phase, seen ? `${words}, ${seen.cars} ${seen.cars === 1 ? "car" : "cars"} queued` : "");
    put(simulated, seen && [head(name, light, place), queue(seen, place)]);
  });
  element.append(simulated);
  return element;
}

/** The lights that face the queue. */
function head(name, light, { left, bottom }) {
  return group("head", name, left - 56, bottom + STREET - 12,
    svg("rect", { x: -23, y: -8, width: 46, height: 16, rx: 8, class: "housing" }),
    ["red", "yellow", "green"].map((colour, n) => svg("g",
      { class: `bulb ${colour}`, transform: `translate(${14 * n - 14} 0)`, "data-state": colour === light ? "lit" : "dark" },
      svg("circle", { r: 5.5 }), svg("text", { y: 3 }, colour[0].toUpperCase()))));
}

/** Back from the cross street and over the tracks, closed up if a full queue is long. */
function queue({ cars, of }, { left, x, top, bottom }) {
  const [front, length] = [bottom + STREET - 2, bottom - top + STREET + 16];
  const pitch = Math.min(length / of, 2 * CAR);
  return Array.from({ length: cars }, (_, n) => svg("rect", {
    x: (left + x) / 2 - 5.5, y: front - n * pitch - Math.min(CAR, pitch * 0.8), width: 11, height: Math.min(CAR, pitch * 0.8),
    rx: 3, class: "car",
  }, svg("title", null, "The longest queue that the signal must clear. The loops do not see it.")));
}
