// Anything with `data-why="NAME"`, and perhaps `data-why-at="MS"`, asks why NAME has its value.
// This gives such elements a role, a name and a place in the keyboard's order, and listens for them all.
// Those inside a `data-why-group` share one tab stop, and the arrow keys move among them.

import { html } from "./dom.js";

const CONTROLS = "a[href], button, input, select, textarea, summary, label";
const FINGER_PX = 22;

/** A button that explains a variable or an alarm: at `at` (UTC ms), or else at the moment on the page. */
export function whyButton(name, at = null) {
  return html("button", { type: "button", class: "why", "data-why": name, "data-why-at": at, "aria-label": `Why? ${name}` }, "Why?");
}

/** Makes an element ask about `name`, if there is one. `shows` is what it shows, for a screen reader. */
export function asks(element, name, shows) {
  if (name) {
    element.dataset.why = name;
    element.setAttribute("aria-label", `${shows}. Why? ${name}`);
  }
  return element;
}

/** Calls `ask(name, at, element)` for each question. `at` is null unless the element names a moment. */
export function listenForWhy(ask) {
  const askAbout = (element) => {
    const { why, whyAt } = element.dataset;
    ask(why, whyAt ? Number(whyAt) : null, element);
  };
  document.addEventListener("click", (event) => {
    const hit = event.target.closest(`[data-why], ${CONTROLS}`) ?? nearMiss(event);
    if (hit?.dataset.why && !selecting(hit)) askAbout(hit);
  });
  document.addEventListener("keydown", (event) => {
    const { target, key } = event;
    if (!target.dataset?.why || event.altKey || event.ctrlKey || event.metaKey) return;
    const pressed = (key === "Enter" || key === " ") && !target.matches("button");
    const next = neighbour(target, key);
    if (pressed || next) event.preventDefault();
    if (pressed) askAbout(target);
    next?.focus();
  });
  document.addEventListener("focusin", ({ target }) => {
    const group = target.dataset?.why && groupOf(target);
    if (group) for (const each of members(group)) each.tabIndex = each === target ? 0 : -1;
  });
  new MutationObserver((changes) => {
    const added = changes.flatMap(({ addedNodes }) => [...addedNodes]).filter((node) => node instanceof Element);
    prepare(added.flatMap((node) => [node, ...node.querySelectorAll("[data-why]")]).filter(({ dataset }) => dataset.why));
  }).observe(document.body, { childList: true, subtree: true });
}

const groupOf = (element) => element.closest("[data-why-group]");
const members = (group) => [...group.querySelectorAll("[data-why][tabindex]")];

function prepare(elements) {
  const groups = new Set();
  for (const element of elements) {
    // A row or symbol with a button inside it takes clicks, but the keyboard and a screen reader go to the button.
    if (element.querySelector("[data-why]") || element.hasAttribute("aria-hidden")) continue;
    const group = groupOf(element);
    if (group) groups.add(group);
    if (!element.hasAttribute("tabindex")) element.tabIndex = group ? -1 : 0;
    if (element.matches("button, tr") || element.querySelector(CONTROLS)) continue;
    if (!element.hasAttribute("role")) element.setAttribute("role", "button");
    if (!element.hasAttribute("aria-label")) element.setAttribute("aria-label", `Why? ${element.dataset.why}`);
  }
  for (const group of groups) {
    if (!group.querySelector("[data-why][tabindex='0']")) members(group)[0].tabIndex = 0;
  }
}

/** Dragging over a row to copy its text ends in a click, which asks nothing. */
function selecting(element) {
  const selection = getSelection();
  return !element.matches("button") && !selection.isCollapsed && element.contains(selection.anchorNode);
}

function least(elements, cost) {
  const costs = elements.map((each) => cost(each.getBoundingClientRect()));
  const lowest = Math.min(...costs);
  return lowest < Infinity ? elements[costs.indexOf(lowest)] : null;
}

/** A drawing's symbols are smaller than a finger, so a tap beside one counts. */
function nearMiss({ target, clientX: x, clientY: y }) {
  if (!target.closest("[data-why-group] svg")) return null;
  return least(members(groupOf(target)), ({ left, right, top, bottom }) => {
    const distance = Math.hypot(Math.max(left - x, 0, x - right), Math.max(top - y, 0, y - bottom));
    return distance <= FINGER_PX ? distance : Infinity;
  });
}

/** Left and right go through every member in turn. Up and down go to the nearest on the screen. */
function neighbour(element, key) {
  const group = groupOf(element);
  if (!group) return null;
  const all = members(group).filter((each) => each.getClientRects().length > 0);
  const way = { ArrowUp: -1, ArrowDown: 1 }[key];
  const index = all.indexOf(element);
  if (!way) return all[{ ArrowLeft: index - 1, ArrowRight: index + 1, Home: 0, End: all.length - 1 }[key]];
  const from = element.getBoundingClientRect();
  return least(all, ({ left, right, top, bottom }) => {
    const ahead = way > 0 ? top - from.bottom : from.top - bottom;
    return ahead > -4 && way * (top - from.top) > 0 ? ahead + Math.abs(left + right - from.left - from.right) : Infinity;
  });
}
