// The logic that is running: ST with live values beside each line, and diagrams with live power flow.

import { latestOnly } from "../api.js";
import { html, put, select, setText, svg } from "../dom.js";
import { codeLines, listingKey } from "../logic/listing.js";
import { diagram } from "../logic/strips.js";
import { Signals } from "../logic/signals.js";

const KEY = [["on", "TRUE"], ["off", "FALSE"], ["data", "a value"], ["unknown", "unknown"]];

export function logicView(root, { site, bind, memory, options }) {
  const file = select(site.files.map((name, index) => [index, name]), { "aria-label": "File" });
  const problem = html("span", { class: "problem" });
  const guide = html("span", { class: "row" });
  const listing = html("div", { class: "listing", "data-why-group": true });
  const top = html("section", { class: "card" }, html("div", { class: "row" }, file, guide, problem), listing);
  const fetchSource = latestOnly();
  const askedFile = fileNumber(site.files, options.get("file"));
  file.value = askedFile ?? memory.file ?? site.main_file;
  if (file.selectedIndex < 0) file.selectedIndex = 0;
  /** The instance that each block of the file is shown for, by the block's type. */
  let chosen = new Map(options.has("instance") ? [["", options.get("instance")]] : []);
  /** A line of a file that is not here means nothing in another. */
  let askedLine = askedFile === undefined ? 0 : Number(options.get("line"));
  /** The lists of variables that have been opened. */
  const unfolded = new Set();
  /** The fault when the page was last live, or null for none. */
  let fault;
  let shownSignals;
  /** Which trip of each FOR loop is shown. */
  const picks = (memory.picks ??= new Map());

  async function load(scroll) {
    memory.file = file.value;
    try {
      const instances = [...chosen.values()].map((name) => ["instance", name]);
      const source = await fetchSource("source", [["file", file.value], ...instances]);
      if (!source) return;
      setText(problem, "");
      const position = window.scrollY;
      follow(draw(source));
      window.scrollTo({ top: position });
      const sought = askedLine > 0 && markLine(root, askedLine);
      const shown = sought || (root.querySelector(".asked") ?? root.querySelector(".faulted"));
      if (scroll) shown?.scrollIntoView({ block: "center", inline: "center" });
      if (scroll && sought) sought.focus({ preventScroll: true });
    } catch (error) {
      setText(problem, error.message);
    }
  }

  function draw(source) {
    const { lines, blocks, chapters = [], fault_line: faultLine } = source;
    const opening = new Map(blocks.map((block) => [block.line, block]));
    const signals = new Signals(source.signals, picks);
    chosen = new Map(blocks.map((block) => [block.type, block.shown]));
    put(listing, lines.length > 0 && codeLines(source, faultLine, signals).map((line, index) =>
      [opening.has(index + 1) && chooser(opening.get(index + 1)), line]));
    listing.hidden = lines.length === 0;
    const cards = chapters.map((each) => chapter(each, faultLine, signals));
    put(guide, cards.length > 1 && contents(chapters, cards), chapters.some(hasDiagram) && key(), listingKey());
    // The file's chooser stays in place, so that it keeps the keyboard.
    while (top.nextSibling) top.nextSibling.remove();
    root.append(...cards);
    return (shownSignals = signals);
  }

  function follow(signals) {
    if (signals !== shownSignals) return;
    bind((bindings) => {
      signals.follow(bindings, () => follow(signals));
      bindings.part("status", (status) => {
        if (!status) return;
        if (fault !== undefined && status.fault !== fault) load(status.fault !== null);
        fault = status.fault;
      });
    });
  }

  function chapter({ kind, name, block, parts }, faultLine, signals) {
    const drawn = parts.map((part) => {
      const heading = part.title && html("h3", null, part.title);
      if (part.strips) return [heading, diagram(part, signals, block !== null)];
      const code = html("div", { class: "listing", "data-why-group": true },
        codeLines(part, part.folded ? null : faultLine, signals));
      if (!part.folded) return [heading, code];
      const list = `${kind} ${name}`;
      const ontoggle = ({ target }) => (target.open ? unfolded.add(list) : unfolded.delete(list));
      return html("details", { open: unfolded.has(list), ontoggle }, html("summary", null, part.title), code);
    });
    const why = kind === "Function" ? "A function keeps no values to show." : "It has no instance, so no values.";
    return html("section", { class: "card chapter" },
      html("div", { class: "row" },
        html("h2", null, `${kind} `, html("b", null, name)),
        block ? chooser(block) : !["Globals", "Data types"].includes(kind) && html("span", { class: "note" }, why)),
      drawn);
  }

  function chooser({ type, instances, shown }) {
    const instance = select(instances.map((name) => [name, name]), {
      onchange: () => {
        chosen.set(type, instance.value);
        load(false);
      },
    });
    instance.value = shown;
    const asked = shown === options.get("instance") ? " asked" : "";
    if (instances.length === 1 && shown === type.toLowerCase()) return html("div", { class: asked.trim() });
    return html("label", { class: `instance${asked}` }, `Values of ${type} in `, instance);
  }

  file.addEventListener("change", () => {
    chosen = new Map();
    askedLine = 0;
    load(false);
  });
  put(root, top);
  load(true);
}

/** An address gives a file by its number, its name or its path. A site's file may have a library file's name. */
function fileNumber(files, asked) {
  if (asked === null || /^\d+$/.test(asked)) return asked;
  const name = asked.split(/[\\/]/).at(-1);
  const labels = [name, `${name} (library)`];
  if (asked.startsWith("library/")) labels.reverse();
  return labels.map((label) => files.indexOf(label)).find((number) => number >= 0);
}

/** Marks and returns the line of code, or else the element of a diagram, that stands on this line of the file. */
function markLine(root, number) {
  const found = root.querySelector(`.line[data-line="${number}"]`) ?? [...root.querySelectorAll(".element")]
    .find(({ dataset }) => dataset.line <= number && number <= dataset.lastLine);
  found?.setAttribute("aria-current", "location");
  found?.setAttribute("tabindex", -1);
  found?.closest("details")?.setAttribute("open", "");
  return found;
}

function hasDiagram({ parts }) {
  return parts.some((part) => part.strips);
}

function contents(chapters, cards) {
  const choices = [["", "Go to…"], ...chapters.map(({ kind, name }, number) => [number, name || kind])];
  return select(choices, {
    "aria-label": "Go to",
    onchange: ({ target }) => {
      cards[target.value]?.scrollIntoView();
      target.value = "";
    },
  });
}

function key() {
  return html("span", { class: "key" }, KEY.map(([state, words]) =>
    html("span", null, svg("svg", null, svg("path", { class: "sample", d: "M2,5H26", "data-state": state })), words)));
}
