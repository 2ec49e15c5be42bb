// The elements of LD, FBD and SFC. Each is drawn from its own corner, and shows its state by shape as well as colour.

import { html, setText, svg } from "../dom.js";
import { UNKNOWN } from "../format.js";
import { asks } from "../why.js";
import { NEVER_KNOWN, valueWord } from "./signals.js";
import { timerNow, timerSignals } from "./timers.js";

const LETTER = 6.7;
const LONGEST_VALUE = 16;
const BAR = 48;
const EDGES = { rising: "P", falling: "N" };
const STORAGE = { set: "S", reset: "R" };

export function stateOf(value) {
  if (value === undefined) return "unknown";
  return typeof value === "boolean" ? (value ? "on" : "off") : "data";
}

/** `live` is false in a POU that has no instance, and so no values. */
export function shape(given, signals, live) {
  const [x, y, width, height] = given.box;
  const title = svg("title", null, given.place);
  const group = svg("g", {
    class: `element ${given.faulted ? "faulted" : ""}`.trim(),
    transform: `translate(${x} ${y})`,
    "data-kind": given.kind,
    "data-id": given.id,
    "data-line": given.lines[0],
    "data-last-line": given.lines[1],
    "data-tag": given.signal ? signals.name(given.signal) : null,
  });
  const watch = (watched, draw) => live && signals.watch(watched, draw);
  const parts = (SHAPES[given.kind] ?? box)({ ...given, width, height }, { signals, watch, group });
  const { signal, blocks = NEVER_KNOWN } = given;
  const name = live && group.dataset.tag;
  if (name) group.dataset.why = name;
  watch([signal, blocks].filter(Boolean), () => {
    const blocking = signals.power(blocks) === true;
    const words = given.place + (signal ? `: ${reading(signals, signal)}` : "") + (blocking ? ", blocks" : "");
    group.classList.toggle("blocks", blocking);
    setText(title, words);
    asks(group, name, words);
  });
  const fault = given.faulted && [
    svg("rect", { class: "fault-frame", x: -6, y: -4, width: width + 12, height: height + 8, rx: 3 }),
    text("fault-word", width / 2, height + 8, "FAULT"),
  ];
  group.append(title, ...[blocks && blockMark(given), parts, live && given.timer && timer(given, { signals, watch }), fault].flat(Infinity).filter(Boolean));
  return group;
}

/** A frame with a cross on its corner, which shows while the element blocks. */
function blockMark({ kind, box: [, , width, height], at }) {
  const [x, y, across, down] = kind === "contact" ? [width / 2 - 13, at[1] - 12, 26, 24] : [-3, -3, width + 6, height + 6];
  return svg("g", { class: "block-mark" },
    svg("rect", { x, y, width: across, height: down, rx: 3 }),
    svg("circle", { cx: x - 2, cy: y + down, r: 6 }),
    path("cross", `M${x - 5},${y + down - 3}l6,6m0,-6l-6,6`));
}

/** Below a block or a contact, and beside a transition, where the chart's link runs on below. */
function timer({ kind, box: [, , width, height], timer: given }, { signals, watch }) {
  const beside = kind === "transition";
  const [x, y] = beside ? [width + 6, 14] : [(width - BAR) / 2, height + (kind === "contact" ? 14 : 6)];
  const fill = svg("rect", { class: "fill", height: 4 });
  const [first, second] = beside
    ? [text("label", BAR + 5, 6), svg("tspan")]
    : [text("label middle", BAR / 2, 15), svg("tspan", { x: BAR / 2, dy: 11 })];
  const upper = svg("tspan");
  first.append(upper, second);
  const group = svg("g", { class: "timer", transform: `translate(${x} ${y})` },
    svg("rect", { class: "track", width: BAR, height: 4 }), fill, first);
  watch(timerSignals(given), () => {
    const { state, part, progress, outlook } = timerNow(given, signals);
    const [one, other] = state === "running" ? [`${progress}${beside ? "," : ""} `, outlook] : [[outlook, progress].filter(Boolean).join(", "), ""];
    group.dataset.timer = state;
    fill.setAttribute("width", BAR * part);
    setText(upper, one);
    setText(second, other);
  });
  return group;
}

function text(style, x, y, words = "") {
  return svg("text", { class: style, x, y }, words);
}

function path(style, d) {
  return svg("path", { class: style, d });
}

function cut(words, letters) {
  return words.length > letters ? `${words.slice(0, Math.max(letters - 1, 1))}…` : words;
}

/** The editor sized the box for its own font, so a name that is a little too long is squeezed. */
function fitted(style, x, y, words, room) {
  const shown = cut(words, Math.floor(room / LETTER / 0.6));
  const label = text(style, x, y, shown);
  if (shown.length * LETTER > room && room > 0) {
    label.setAttribute("textLength", room);
    label.setAttribute("lengthAdjust", "spacingAndGlyphs");
  }
  return label;
}

function reading(signals, signal) {
  const doubt = signals.doubt(signal);
  return valueWord(signals.value(signal)) + (doubt ? ` (${doubt})` : "");
}

/** A value in words, with its quality. The banner already says that all is halted. */
function valueLabel(style, x, y, signal, { signals, watch }, wanted = () => true) {
  const [value, quality] = [svg("tspan"), svg("tspan", { class: "doubt" })];
  if (signal !== NEVER_KNOWN) {
    watch([signal], () => {
      const [now, doubt] = [signals.value(signal), signals.doubt(signal)];
      setText(value, wanted(now) ? cut(valueWord(now), LONGEST_VALUE) : "");
      setText(quality, doubt && doubt !== "halted" ? ` ${doubt.toUpperCase()}` : "");
    });
  }
  return svg("text", { class: `live-value ${style}`, x, y }, value, quality);
}

function showState(signal, { signals, watch, group }, changed = () => {}) {
  watch([signal], () => {
    group.dataset.state = stateOf(signals.value(signal));
    changed(group.dataset.state);
  });
}

/** What a contact and a coil share. `outline` is the two bars or arcs, and `inside` what lies between them. */
function relay(given, live, signal, outline, inside) {
  const { width, at: [, y], negated, edge, storage } = given;
  const mark = (negated ? "/" : "") + (EDGES[edge] ?? STORAGE[storage] ?? "");
  const middle = width / 2;
  showState(signal, live);
  return [
    path("lead", `M0,${y}H${middle - 9}M${middle + 9},${y}H${width}`),
    svg("g", { transform: `translate(${middle} ${y})` },
      path("inside", inside),
      path("outline", outline),
      mark === "/" ? path("mark slash", "M-4,6L4,-6") : text("mark", 0, 4, mark)),
    text("label middle", middle, y - 13, given.text),
    valueLabel("middle", middle, y + 20, given.signal, live, () => false),
    text("query", middle + 14, y + 13, UNKNOWN),
  ];
}

function contact(given, live) {
  return relay(given, live, given.closed, "M-8,-10V10M8,-10V10", "M-6,-7H6V7H-6Z");
}

function coil(given, live) {
  const [left, right] = ["M-5,-9Q-13,0 -5,9", "5,9Q13,0 5,-9"];
  return relay(given, live, given.signal, `${left}M${right}`, `${left}L${right}Z`);
}

/** The ring of a negated pin, the arrowhead of an edge, and the letter of a set or a reset. `side` is -1 or 1. */
function pinMarks({ at: [x, y], negated, edge, storage }, side) {
  const [base, tip] = (edge === "rising") === (side < 0) ? [x, x - 6 * side] : [x - 6 * side, x];
  return [
    negated && svg("circle", { class: "ring", cx: x + 4 * side, cy: y, r: 3.5 }),
    edge && path("edge", `M${base},${y - 4}L${tip},${y}L${base},${y + 4}`),
    storage && text("label middle", x + 8 * side, y - 4, STORAGE[storage]),
  ];
}

function block({ text: type, instance, link, width, height, inputs, outputs }, live) {
  const name = instance && text("label middle", width / 2, -5, instance);
  const widest = (pins) => Math.max(0, ...pins.map((pin) => (pin.name ?? "").length * LETTER + (pin.edge ? 6 : 0)));
  const squeeze = Math.min(1, (width - 10) / (widest(inputs) + widest(outputs)));
  const pinName = (style, x, { name: words = "", at: [, y] }) =>
    fitted(style, x, y + 4, words, words.length * LETTER * squeeze + 0.01);
  return [
    svg("rect", { class: "body", width, height }),
    fitted("type middle", width / 2, 14, type, width - 4),
    link ? svg("a", { href: `#logic?${new URLSearchParams(link)}` }, name) : name,
    inputs.map((pin) => [pinName("pin", pin.edge ? 9 : 3, pin), pinMarks(pin, -1)]),
    outputs.map((pin) => [
      pinName("pin end", width - (pin.edge ? 9 : 3), pin),
      pinMarks(pin, 1),
      valueLabel("", width + (pin.negated ? 9 : 4), pin.at[1] - 5, pin.signal, live),
    ]),
  ];
}

function variable({ text: words, signal, width, height, inputs, outputs }, live) {
  const roomy = height >= 26 && signal !== null;
  if (signal !== null) showState(signal, live);
  const style = signal === null ? "label middle constant" : "label middle";
  return [
    svg("rect", { class: "body", width, height, rx: 2 }),
    fitted(style, width / 2, height / 2 + (roomy ? -2 : 4), words, width - 4),
    signal !== null && valueLabel("middle", width / 2, roomy ? height / 2 + 11 : height + 11, signal, live),
    inputs.map((pin) => pinMarks(pin, -1)),
    outputs.map((pin) => pinMarks(pin, 1)),
  ];
}

function box({ text: words, kind, width, height }) {
  const label = fitted("label middle", width / 2, height / 2 + 4, words || kind, width - 4);
  return [svg("rect", { class: "body", width, height }), label];
}

function arrow({ text: words, width, height }) {
  const middle = height / 2;
  return [
    path("body", `M0,0H${width - 8}L${width},${middle}L${width - 8},${height}H0L6,${middle}Z`),
    fitted("label middle", width / 2, middle + 4, words, width - 16),
  ];
}

function jump({ text: words, height }) {
  const y = height / 2;
  return [path("outline", `M0,${y}H6M1,${y - 5}l5,5l-5,5M7,${y - 5}l5,5l-5,5`), text("label", 16, y + 4, words)];
}

function comment({ text: words, width, height }) {
  return svg("foreignObject", { width, height }, html("div", { class: "remark" }, words));
}

function step({ text: name, initial, signal, time, width, height }, live) {
  const { signals, watch } = live;
  const elapsed = text("live-value", width / 2 + 6, height + 12);
  showState(signal, live);
  watch([signal, time], () => setText(elapsed, signals.value(signal) === true ? signals.value(time) ?? "" : ""));
  return [
    svg("rect", { class: "body", width, height }),
    initial && path("inner", `M3,3H${width - 3}V${height - 3}H3Z`),
    fitted("label middle", width / 2, height / 2 + 4, name, width - 10),
    elapsed,
    valueLabel("end", width / 2 - 6, height + 12, signal, live, () => false),
    text("query", width + 6, 6, UNKNOWN),
  ];
}

function transition({ text: condition, signal, width, height }, live) {
  const y = height / 2;
  showState(signal, live);
  return [
    svg("rect", { class: "crossbar", y: y - 3, width, height: 6 }),
    text("label", width + 6, y + 4, condition),
    text("query", -7, y - 3, UNKNOWN),
  ];
}

function jumpStep({ text: target, width, height }) {
  return [path("arrowhead", `M0,0H${width}L${width / 2},${height}Z`), text("label", width + 4, height - 2, target)];
}

function actionBlock({ actions, width, height }) {
  const row = height / Math.max(actions.length, 1);
  const first = Math.min(width / 2, 12 + LETTER * Math.max(1, ...actions.map(({ qualifier }) => qualifier.length)));
  return [
    svg("rect", { class: "body", width, height }),
    path("rule", `M${first},0V${height}${actions.map((_, n) => `M0,${n * row}H${width}`).join("")}`),
    actions.map(({ qualifier, text: words }, n) => {
      const lines = words.split("\n").map((line) => line.trim()).filter(Boolean);
      const shown = lines.length * 13 <= row ? lines : [lines.join(" ")];
      const y = (n + 0.5) * row + 4;
      const top = y - 6.5 * (shown.length - 1);
      return svg("g", null,
        svg("title", null, words),
        fitted("label middle", first / 2, y, qualifier, first - 4),
        shown.map((line, at) => fitted("label", first + 5, top + 13 * at, line, width - first - 9)));
    }),
  ];
}

const single = ({ width, height }) => path("rule", `M0,${height / 2}H${width}`);
const double = ({ width, height }) => [-2, 2].map((off) => path("rule", `M-10,${height / 2 + off}H${width + 10}`));

const SHAPES = {
  __proto__: null,
  contact,
  coil,
  block,
  inVariable: variable,
  outVariable: variable,
  inOutVariable: variable,
  connector: arrow,
  continuation: arrow,
  jump,
  return: (given) => jump({ ...given, text: "RETURN" }),
  label: ({ text: name, height }) => text("type", 0, height / 2 + 4, `${name}:`),
  comment,
  vendorElement: comment,
  step,
  macroStep: step,
  transition,
  jumpStep,
  actionBlock,
  selectionDivergence: single,
  selectionConvergence: single,
  simultaneousDivergence: double,
  simultaneousConvergence: double,
};
