// An explanation, as `GET /api/why` gives it, laid out to be read.

import { html } from "../dom.js";
import { clock, duration, moment } from "../format.js";

const DEEPEST_INDENT = 8;

export const milliseconds = (time) => Date.parse(time);

/** `at` is the past moment that was asked about, or null. Names in the answer are asked about at the same one. */
export function answerParts(answer, at) {
  const day = moment(milliseconds(answer.time)).slice(0, 10);
  const pen = {
    name: (name, time = null) =>
      html("button", {
        type: "button", class: "why-name", "data-why": name, "data-why-at": time ? milliseconds(time) : at, "aria-label": `Why? ${name}`,
      }, name),
    time(time) {
      const then = milliseconds(time);
      const text = moment(then).startsWith(day) ? clock(then) : moment(then).slice(0, 19);
      return html("a", { href: `#panel?at=${then}`, title: `Play back ${moment(then)} UTC` }, text);
    },
    place({ file, line, instance }, time) {
      const then = time ? milliseconds(time) : at;
      const query = new URLSearchParams({ file, line, ...(instance && { instance }), ...(then !== null && { at: then }) });
      return html("a", { href: `#logic?${query}` }, `${file}:${line}`);
    },
  };
  return [
    html("p", { class: "why-summary", role: "status" }, answer.summary),
    (answer.description || doubtful(answer)) && html("p", { class: "note" }, quality(answer), answer.description) || null,
    section("Causes", "ul", answer.causes.map((each) => cause(each, pen))),
    section("Timers", "ul", answer.timers.map(timer)),
    section("Notes", "ul", answer.notes.map((note) => html("li", null, note))),
    section("Through the logic", "ol", answer.chain.map((each) => step(each, pen))),
  ];
}

function section(title, list, items) {
  return items.length > 0 && html("section", null, html("h3", null, title), html(list, null, items));
}

const doubtful = ({ quality: word }) => Boolean(word) && word !== "good";
const quality = (item) => doubtful(item) && [html("strong", { class: "badge" }, item.quality.toUpperCase()), " "];
const by = (user) => (user ? ` (sent by ${user})` : null);
const described = (text) => (text ? html("div", { class: "note" }, text) : null);

function cause(item, pen) {
  const { name, value, text, description, since, user, event } = item;
  return html("li", { class: "why-cause" },
    html("div", null, pen.name(name), " is ",
      html("span", { class: "value", "data-value": typeof value === "boolean" ? `${value}` : "" }, text), " ",
      quality(item), since && ["since ", pen.time(since)], by(user)),
    event && html("div", null, `It was ${event.text}`, event.time && [" at ", pen.time(event.time)], by(event.user), ", and that still counts."),
    described(description));
}

function timer({ name, left_s: left, preset_s: preset }) {
  return html("li", null, html("code", null, name), ` has ${left > 0 ? duration(left) : "0 s"} left of ${duration(preset)}`,
    html("progress", { max: preset, value: preset - left, "aria-hidden": "true" }));
}

function step(link, pen) {
  const { depth, name, says, description, file, line, within, code, time } = link;
  const start = name ? says.indexOf(name) : -1;
  const element = html("li", { class: "why-step", "aria-level": depth + 1 },
    html("div", null, start < 0 ? says : [says.slice(0, start), pen.name(name, time), says.slice(start + name.length)]),
    described(description),
    html("div", { class: "why-source" },
      file && line ? pen.place(link, time) : null,
      within ? html("span", null, within) : null,
      time && html("span", null, "at ", pen.time(time)),
      code ? html("code", null, code) : null));
  element.style.setProperty("--depth", Math.min(depth, DEEPEST_INDENT));
  return element;
}
