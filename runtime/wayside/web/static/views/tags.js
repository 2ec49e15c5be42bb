// Every variable, searchable, with its live value and quality.

import { latestOnly } from "../api.js";
import { html, put, row, select, setText, table } from "../dom.js";
import { count, valueText } from "../format.js";
import { whyButton } from "../why.js";

const ROLES = [
  ["tags", "Inputs, outputs, commands and globals"],
  ["input", "Inputs"],
  ["output", "Outputs"],
  ["command", "Commands"],
  ["global", "Globals"],
  ["local", "Inside programs and blocks"],
  ["all", "Everything"],
];

export function tagsView(root, { bind, memory, options }) {
  const search = html("input", { type: "search", placeholder: "Search names and descriptions", "aria-label": "Search" });
  const role = select(ROLES, { "aria-label": "Kind" });
  const doubtful = html("input", { type: "checkbox" });
  const summary = html("span", { class: "note" });
  const body = html("tbody");
  const fetchTags = latestOnly();
  search.value = options.get("search") ?? memory.search ?? "";
  role.value = options.has("search") ? "all" : memory.role ?? "tags";

  async function find() {
    Object.assign(memory, { search: search.value, role: role.value });
    try {
      const found = await fetchTags("tags", { search: search.value, role: role.value, doubtful: doubtful.checked });
      if (!found) return;
      const shown = found.tags.length < found.total ? `The first ${found.tags.length} of ` : "";
      setText(summary, `${shown}${count(found.total)} found`);
      bind((bindings) => put(body, found.tags.map((tag) => tagRow(tag, bindings))));
    } catch (error) {
      setText(summary, error.message);
    }
  }

  put(root, html("section", { class: "card" },
    html("div", { class: "row", oninput: find },
      search, role, html("label", null, doubtful, " Only those not good"), summary),
    table(["Tag", "Value", "Quality", "", "Type", "Kind", "Device", "Description", ""], body)));
  find();
}

function tagRow({ name, type, role, device, description, unit, recorded }, bindings) {
  const value = html("span", { class: "value" });
  const quality = html("span", { class: "quality" });
  bindings.add([name], (read) => {
    const reading = read(name);
    setText(value, valueText(reading));
    value.dataset.value = typeof reading?.value === "boolean" ? reading.value : "";
    quality.dataset.quality = reading?.quality ?? "unknown";
    setText(quality, quality.dataset.quality);
  });
  const chart = recorded && html("a", { href: `#chart?${new URLSearchParams({ add: name })}` }, "trend");
  return row([html("code", null, name), [value, ` ${unit}`], quality, whyButton(name), type, role, device, description, chart],
    { "data-tag": name, "data-why": name });
}
