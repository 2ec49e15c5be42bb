// The ST source that is running, with live values beside each line.

import { latestOnly } from "../api.js";
import { html, put, select, setText } from "../dom.js";
import { valueText } from "../format.js";

export function logicView(root, { site, bind, memory, options }) {
  const file = select(site.files.map((name, index) => [index, name]), { "aria-label": "File" });
  const problem = html("span", { class: "problem" });
  const listing = html("div", { class: "listing" });
  const fetchSource = latestOnly();
  file.value = options.get("file") ?? memory.file ?? site.main_file;
  if (file.selectedIndex < 0) file.selectedIndex = 0;
  /** The instance that each block of the file is shown for, by the block's first line. */
  let chosen = new Map(options.has("instance") ? [[0, options.get("instance")]] : []);

  async function load(scroll) {
    memory.file = file.value;
    try {
      const instances = [...chosen.values()].map((name) => ["instance", name]);
      const source = await fetchSource("source", [["file", file.value], ...instances]);
      if (!source) return;
      setText(problem, "");
      bind((bindings) => draw(source, bindings));
      if (scroll) listing.querySelector(".asked, .faulted")?.scrollIntoView({ block: "center" });
    } catch (error) {
      setText(problem, error.message);
    }
  }

  function draw({ lines, blocks, fault_line: faultLine }, bindings) {
    const opening = new Map(blocks.map((block) => [block.line, block]));
    chosen = new Map(blocks.map((block) => [block.line, block.shown]));
    put(listing, lines.map((pieces, index) => [
      opening.has(index + 1) && chooser(opening.get(index + 1)),
      line(index + 1, pieces, index + 1 === faultLine, bindings),
    ]));
  }

  function chooser({ line: first, type, instances, shown }) {
    const instance = select(instances.map((name) => [name, name]), {
      onchange: () => {
        chosen.set(first, instance.value);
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
    load(false);
  });
  put(root, html("section", { class: "card" }, html("div", { class: "row" }, file, problem), listing));
  load(true);
}

function line(number, pieces, faulted, bindings) {
  const values = new Map();
  const code = pieces.map(({ text, kind, variable, file }) => {
    if (kind === "instance") {
      return html("a", { href: `#logic?${new URLSearchParams({ file, instance: variable })}`, title: variable }, text);
    }
    if (!kind) return text;
    const word = html("span", { class: kind, title: variable }, text);
    if (variable) {
      if (!values.has(variable)) values.set(variable, liveValue(text, variable, bindings));
      bindings.add([variable], (read) => word.classList.toggle("true", read(variable)?.value === true));
    }
    return word;
  });
  return html("div", { class: faulted ? "line faulted" : "line" },
    html("span", { class: "number" }, faulted ? "FAULT" : String(number)),
    html("code", null, code),
    html("span", { class: "values" }, [...values.values()]));
}

function liveValue(label, variable, bindings) {
  const value = html("span", { class: "value" });
  bindings.add([variable], (read) => {
    const reading = read(variable);
    const doubt = reading && reading.quality !== "good" ? ` (${reading.quality})` : "";
    setText(value, valueText(reading) + doubt);
    value.dataset.value = typeof reading?.value === "boolean" ? reading.value : "";
  });
  return html("span", { "data-tag": variable }, `${label} `, value);
}
