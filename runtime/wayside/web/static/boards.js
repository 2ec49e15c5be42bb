// Operators' boards. A lever shows where the logic says that it is, never where it was last thrown.

import { inEffect } from "./bindings.js";
import { html, setText, svg } from "./dom.js";
import { UNKNOWN, valueText } from "./format.js";
import { lamp, lampRow } from "./lamps.js";

const THROW_DEGREES = 76;
const HOLD_RENEWAL_MS = 400;

export function boards({ site, operator, signal, memory }, bindings) {
  if (site.boards.length === 0) return null;
  const faces = site.boards.map((each) => board(each, { operator, signal, bindings }));
  const tabs = site.boards.map(({ title }, index) =>
    html("button", { type: "button", role: "tab", onclick: () => choose(index) }, title));
  function choose(chosen) {
    memory.board = chosen;
    faces.forEach((face, index) => (face.hidden = index !== chosen));
    tabs.forEach((tab, index) => tab.setAttribute("aria-selected", index === chosen));
  }
  choose(memory.board < faces.length ? memory.board : 0);
  return html("section", { class: "card boards" }, html("div", { role: "tablist" }, tabs), faces);
}

function board(model, context) {
  const { bindings } = context;
  const controls = html("fieldset", null,
    model.levers.length > 0 && html("div", { class: "frame" }, model.levers.map((each) => lever(each, context))),
    model.buttons.length > 0 && html("div", { class: "row" }, model.buttons.map((each) => button(each, context))),
    model.settings.length > 0 && html("div", { class: "row" }, model.settings.map((each) => setting(each, context))));
  bindings.part("status", (status) => (controls.disabled = !status || Boolean(status.past)));
  return html("div", { class: "board", role: "tabpanel", "aria-label": model.title },
    model.in_control && controlNotice(model.in_control, bindings),
    lampRow(model.lamps, bindings),
    model.message && refusal(model.message, bindings),
    controls);
}

function controlNotice(tag, bindings) {
  const notice = html("p", { class: "control" });
  bindings.add([tag], (read) => {
    const value = inEffect(read(tag));
    notice.dataset.state = value ?? "unknown";
    const words = value ? "In control" : "NOT IN CONTROL: this board has no effect";
    setText(notice, value === undefined ? "Control unknown" : words);
  });
  return notice;
}

function refusal({ tag, quiet, words }, bindings) {
  const line = html("p", { class: "refusal", role: "status" });
  bindings.add([tag], (read) => {
    const text = inEffect(read(tag)) ?? quiet;
    setText(line, text === quiet ? "" : `✖ Refused: ${words ? text.replaceAll("_", " ") : text}`);
  });
  return line;
}

function lever(model, context) {
  const { operator, bindings } = context;
  const { label, caption, colour, state, positions } = model;
  const handle = svg("g", { class: `handle ${colour}` },
    svg("path", { d: "M-3 0V-20H3V0Z", class: "shank" }),
    svg("rect", { x: -6, y: -40, width: 12, height: 24, rx: 5 }));
  const angle = (index) => THROW_DEGREES * (index / (positions.length - 1) - 0.5);
  const throws = positions.map(({ label: name, command, value }) =>
    html("button", {
      type: "button",
      "aria-label": `${label}: ${name}`,
      onclick: () => operator.send("command", { name: command, value }),
    }, name));
  const element = html("div", { class: "lever", title: model.description, "data-lever": label },
    html("div", { class: "lever-lamps" }, model.lamps.map((each) => lamp(each, bindings))),
    html("strong", { class: "plate" }, label),
    svg("svg", { viewBox: "-36 -44 72 54", "aria-hidden": "true" },
      svg("path", { d: "M-32 8V-22Q0 -50 32 -22V8Z", class: "quadrant" }),
      positions.length > 0 && [handle, svg("text", { y: -16, class: "doubt" }, UNKNOWN)],
      svg("circle", { r: 6, class: "pivot" })),
    html("div", { class: "throws" }, throws),
    html("div", { class: "lever-buttons" }, model.buttons.map((each) => button(each, context))),
    html("small", null, caption));
  element.classList.toggle("spare", positions.length + model.buttons.length + model.lamps.length === 0);
  if (state) {
    bindings.add([state], (read) => {
      const at = positions.findIndex(({ shows }) => shows === inEffect(read(state)));
      element.dataset.position = positions[at]?.label ?? UNKNOWN;
      if (at >= 0) handle.style.rotate = `${angle(at)}deg`;
      throws.forEach((each, index) => each.setAttribute("aria-pressed", index === at));
    });
  }
  return element;
}

function button({ label, command, hold, description }, { operator, bindings, signal }) {
  const element = html("button", { type: "button", class: "push", title: description, "data-command": command }, label);
  if (!hold) {
    element.addEventListener("click", () => operator.send("command", { name: command, value: true }));
    return element;
  }

  // The runtime lets go by itself unless the hold is renewed, so a page that dies holds nothing.
  let renewal = null;
  const release = () => {
    if (renewal === null) return;
    clearInterval(renewal);
    renewal = null;
    operator.send("hold", { name: command, held: false });
  };
  const renew = async () => {
    if (await operator.send("hold", { name: command, held: true })) return;
    clearInterval(renewal);
    renewal = null;
  };
  const press = () => {
    if (renewal !== null) return;
    renewal = setInterval(renew, HOLD_RENEWAL_MS);
    renew();
  };
  element.addEventListener("pointerdown", (event) => event.button === 0 && press());
  element.addEventListener("keydown", (event) => [" ", "Enter"].includes(event.key) && press());
  for (const end of ["pointerup", "pointerleave", "pointercancel", "keyup", "blur"]) element.addEventListener(end, release);
  signal.addEventListener("abort", release);
  bindings.add([command], (read) => element.setAttribute("aria-pressed", read(command)?.value === true));
  return element;
}

function setting({ label, command, limits, unit, description }, { operator, bindings }) {
  const present = html("span", { class: "readout" });
  const entry = html("input", { size: 10, placeholder: limits, "aria-label": label });
  bindings.add([command], (read) => setText(present, `${valueText(read(command))} ${unit}`.trim()));
  const submit = async (event) => {
    event.preventDefault();
    const sent = await operator.send("command", { name: command, value: entry.value });
    if (sent) entry.value = "";
  };
  return html("form", { class: "setting", title: description, "data-command": command, onsubmit: submit },
    html("span", null, label), present, entry, html("button", { type: "submit" }, "Set"));
}
