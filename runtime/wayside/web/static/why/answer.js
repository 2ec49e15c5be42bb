// An explanation, as `GET /api/why` gives it, laid out to be read.

import { html } from "../dom.js";
import { clock, duration, moment } from "../format.js";

const DEEPEST_INDENT = 8;

export function heading({ name, text, alarm }) {
  return alarm ? `Why is the alarm ${alarm.name} ${alarm.active ? "on" : "off"}?` : `Why is ${name} ${text}?`;
}

/** `at` is the past moment that was asked about, or null. */
export function answerParts(answer, at) {
  const links = linksFor(answer, at);
  return [
    html("p", { class: "why-summary" }, answer.summary),
    html("p", { class: "note" }, quality(answer), answer.description),
    section("Causes", "ul", answer.causes.map((each) => cause(each, links))),
    section("Timers", "ul", answer.timers.map(timer)),
    section("Notes", "ul", answer.notes.map((note) => html("li", null, note))),
    section("Through the logic", "ol", answer.chain.map((each) => step(each, links))),
  ];
}

/** A name or a line is followed at its own `time`, if it has one, or else at the answer's. */
function linksFor(answer, at) {
  const day = moment(Date.parse(answer.time)).slice(0, 10);
  const when = (time) => (time ? Date.parse(time) : at);
  return {
    name(name, time) {
      if (name === answer.name && !time) return html("code", null, name);
      const attributes = { class: "why-name", "data-why": name, "data-why-at": when(time), "aria-label": `Why? ${name}` };
      return html("button", { type: "button", ...attributes }, name);
    },
    time(time) {
      const then = when(time);
      const text = moment(then).startsWith(day) ? clock(then) : moment(then).slice(0, 19);
      return html("a", { href: `#panel?at=${then}`, title: `Play back ${moment(then)} UTC` }, text);
    },
    place({ name, file, line, time }) {
      const query = new URLSearchParams({ file, line });
      if (name.includes(".")) query.set("instance", name.slice(0, name.lastIndexOf(".")));
      if (when(time) !== null) query.set("at", when(time));
      return html("a", { href: `#logic?${query}`, title: file }, placeText({ file, line }));
    },
  };
}

function section(title, list, items) {
  return items.length > 0 && html("section", null, html("h3", null, title), html(list, null, items));
}

const quality = (item) => item.quality !== "good" && [html("strong", { class: "badge" }, item.quality.toUpperCase()), " "];
const placeText = ({ file, line }) => `${file.split("/").at(-1)}:${line}`;
const sender = (user) => user && ` (sent by ${user})`;
const described = (text) => text && html("div", { class: "note" }, text);

function cause(item, links) {
  const { name, value, text, description, since, user, event } = item;
  return html("li", { class: "why-cause" },
    html("div", null, links.name(name), " is ",
      html("span", { class: "value", "data-value": typeof value === "boolean" ? `${value}` : "" }, text), " ",
      quality(item), since && ["since ", links.time(since)], sender(user)),
    event && (event.time !== since || event.text !== text) && html("div", null,
      `It was ${event.text}`, event.time && [" at ", links.time(event.time)], sender(event.user), ", and that still counts."),
    described(description));
}

function timer({ name, left_s: left, preset_s: preset }) {
  return html("li", null, html("code", null, name), `: ${left > 0 ? duration(left) : "0 s"} left`,
    preset > 0 && [` of ${duration(preset)}`, html("progress", { max: preset, value: preset - left, "aria-hidden": "true" })]);
}

function step(link, links) {
  const { depth, kind, name, says, description, file, within, code, time } = link;
  // A timer is no variable, so it cannot be asked about. An input's place is in the I/O map, which has no view.
  const named = kind !== "timer" && says.startsWith(name);
  const inLogic = kind !== "input" && kind !== "force" && !/\.(ya?ml|csv)$/i.test(file);
  const element = html("li", { class: "why-step", "aria-level": depth + 1 },
    html("div", null, named ? [links.name(name, time), says.slice(name.length)] : says),
    depth > 0 && described(description),
    html("div", { class: "why-source" },
      file && (inLogic ? links.place(link) : html("span", { title: file }, placeText(link))),
      within && html("span", null, within),
      time && html("span", null, "at ", links.time(time)),
      code && html("code", null, code)));
  element.style.setProperty("--depth", Math.min(depth, DEEPEST_INDENT));
  return element;
}
