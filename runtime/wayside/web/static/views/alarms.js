// The alarms that are listed, the forces in place, and the latest alarms from the recorder.

import { keyedList } from "../alarms/keyed.js";
import { enable, order, orderButton } from "../alarms/orders.js";
import { shelvingDialog } from "../alarms/shelving.js";
import { isWaiting, priorityText, stateText } from "../alarms/words.js";
import { latestOnly } from "../api.js";
import { card, html, put, row, setText, table } from "../dom.js";
import { moment } from "../format.js";
import { whyButton } from "../why.js";

const RECORDER_LAG_MS = 1200;
const UNKNOWN = "Unknown: the page is not live.";
const note = (text) => html("p", { class: "note" }, text);
const second = (milliseconds) => moment(milliseconds).slice(0, 19);
/** Times come rounded down, so only the next millisecond is sure to be after the raising. */
const justAfter = (milliseconds) => milliseconds + 1;

export function alarmsView(root, { link, operator, bind, signal }) {
  const [active, forces, past] = ["active", "forces", "past"].map((name) => html("div", { id: name }));
  const isPast = link.at !== null;
  const tools = html("div", { class: "row alarm-tools", hidden: isPast });
  put(root, card(isPast ? "Alarms active at this moment" : "Alarms", tools, active), card("Forces", forces),
    card(isPast ? "Latest alarms, up to NOW" : "Latest alarms", past));
  const show = isPast ? recordedAlarms(active) : listedAlarms(root, tools, active, operator);
  const loadPast = latestAlarms(past);
  let [timer, isBehind] = [null, false];
  /** Loads once the recorder has had time to write, and no more often than that while alarms chatter. */
  function loadSoon() {
    isBehind = timer !== null;
    timer ??= setTimeout(() => {
      timer = null;
      loadPast();
      if (isBehind) loadSoon();
    }, RECORDER_LAG_MS);
  }

  bind((bindings) => {
    bindings.part(isPast ? "alarms" : "alarm_list", show);
    bindings.part("alarms", (alarms) => alarms && !isPast && loadSoon());
    bindings.part("forces", (list) => {
      const rows = list?.map(({ name, value, user, until }) =>
        row([html("code", null, name), value, user, until ? moment(until) : "–"]));
      put(forces, rows?.length ? table(["Tag", "Value", "By", "Until (UTC)"], html("tbody", null, rows))
        : note(list ? "Nothing is forced." : UNKNOWN));
    });
  });
  signal.addEventListener("abort", () => clearTimeout(timer));
  loadPast();
}

/** One line of a list. `lookAt` aims its Why? and its playback at a raising. */
function line(name, ...buttons) {
  const [state, message, details] = ["state", "message", "details"].map((it) => html("div", { class: `alarm-${it}` }));
  const why = whyButton(name);
  const playback = html("a", { "aria-label": `Play back ${name}` }, "Play back");
  const element = html("li", { "data-alarm": name, "data-why": name }, state, html("div", null, message, details),
    html("div", { class: "row" }, buttons, why, playback));
  function lookAt(raised, isOver) {
    playback.setAttribute("href", `#panel?at=${justAfter(raised)}`);
    for (const { dataset } of [element, why]) {
      if (isOver) dataset.whyAt = justAfter(raised);
      else delete dataset.whyAt;
    }
  }
  return { element, state, message, details, lookAt };
}

function history(alarm) {
  const saying = (comment) => (comment ? `: ${comment}` : "");
  const times = alarm.count > 1 ? `${alarm.count} times, first ${second(alarm.first)}, last` : "at";
  return [
    `${alarm.name}, raised ${times} ${second(alarm.last)}${alarm.active ? "" : `, cleared ${second(alarm.cleared_at)}`} UTC`,
    alarm.acknowledged && `Acknowledged by ${alarm.acknowledged_by} at ${second(alarm.acknowledged_at)}${saying(alarm.comment)}`,
    alarm.shelved && `Shelved by ${alarm.shelved_by} until ${second(alarm.shelved_until)}${saying(alarm.shelved_reason)}`,
  ].filter(Boolean).join("\n");
}

function listedAlarms(root, tools, place, operator) {
  const comment = html("input", { maxlength: 500 });
  const askToShelve = shelvingDialog(root, operator);
  let seen;
  async function acknowledge(which) {
    if (await order(operator, "ack", { ...which, comment: comment.value })) comment.value = "";
  }
  const all = orderButton("Acknowledge all", () => acknowledge({ seen }));
  put(tools, html("label", null, "Comment ", comment), all);

  const show = keyedList(place, ({ name }) => name, ({ name }) => {
    let shown;
    const one = orderButton("Acknowledge", () => acknowledge({ name, seen: shown.serial }));
    const shelve = orderButton("", () => (shown.shelved ? order(operator, "unshelve", { name }) : askToShelve(name)));
    const { element, state, message, details, lookAt } = line(name, one, shelve);
    const [priority, words] = [html("strong", { class: "alarm-priority" }), html("span")];
    put(state, priority, " ", words);
    one.setAttribute("aria-label", `Acknowledge ${name}`);
    function draw(alarm) {
      shown = alarm;
      element.dataset.priority = alarm.priority;
      element.classList.toggle("waiting", isWaiting(alarm));
      setText(priority, priorityText(alarm));
      setText(words, stateText(alarm));
      setText(message, alarm.message);
      setText(details, history(alarm));
      enable(one, !alarm.acknowledged);
      setText(shelve, alarm.shelved ? "Unshelve" : "Shelve");
      shelve.setAttribute("aria-label", `${shelve.textContent} ${name}`);
      lookAt(alarm.last, !alarm.active);
    }
    return { element, draw };
  });

  return (list) => {
    seen = list?.serial;
    enable(all, Boolean(list?.waiting || list?.rows.some(({ acknowledged }) => !acknowledged)));
    if (!list) return show([], UNKNOWN);
    const more = list.total - list.rows.length;
    const rest = more ? `${more} less urgent alarms are not shown. "wayside alarms" lists them all.` : "";
    return show(list.rows, list.total ? rest : "No alarm is active, or waiting to be acknowledged.");
  };
}

/** A line that never changes. `raised` is when the alarm was. */
function fixedLine({ name, message }, words, time, raised, isOver) {
  const parts = line(name);
  setText(parts.state, words);
  setText(parts.message, message);
  setText(parts.details, `${name}, ${time} UTC`);
  parts.lookAt(raised, isOver);
  return parts;
}

function recordedAlarms(place) {
  const show = keyedList(place, ({ name, since }) => `${name} ${since}`,
    (alarm) => fixedLine(alarm, "● Active", `since ${moment(alarm.since)}`, alarm.since, false));
  return (alarms) => show(alarms ?? [], !alarms ? "Unknown at this moment." : alarms.length ? "" : "No alarm was active.");
}

function latestAlarms(place) {
  const fetchLatest = latestOnly();
  const show = keyedList(place, ({ name, time, active }) => `${name} ${time} ${active}`,
    (event) => fixedLine(event, event.active ? "● Raised" : "○ Cleared", moment(event.time), event.raised, true));
  return async () => {
    try {
      const events = (await fetchLatest("alarms"))?.past;
      if (!events) return;
      const raised = new Map();
      for (const event of [...events].reverse()) {
        if (event.active) raised.set(event.name, event.time);
        event.raised = raised.get(event.name) ?? event.time;
      }
      show(events, events.length ? "" : "None recorded.");
    } catch (error) {
      show([], error.message);
    }
  };
}
