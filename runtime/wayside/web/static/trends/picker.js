// Finds a recorded tag by words of its name or description.

import { html, put } from "../dom.js";

const MOST_LISTED = 10;

/** `candidates()` gives the tags that may be added. */
export function tagPicker(candidates, add) {
  const entry = html("input", { type: "search", placeholder: "Add a tag: name or description", "aria-label": "Add a tag",
    autocomplete: "off", autocapitalize: "none", spellcheck: "false", oninput: list });
  const results = html("div", { class: "found", role: "group", "aria-label": "Tags found" });

  function found() {
    const sought = entry.value.trim().toLowerCase();
    const all = candidates().filter(({ name, description }) =>
      sought.split(/\s+/).every((word) => `${name} ${description}`.toLowerCase().includes(word)));
    return all.sort((a, b) => (b.name === sought) - (a.name === sought));
  }

  function list(_, evenIfEmpty = false) {
    const all = found();
    put(results, (entry.value.trim() || evenIfEmpty) && [
      all.slice(0, MOST_LISTED).map(({ name, description, unit, retired }) =>
        html("button", { type: "button", onclick: () => choose(name) }, html("code", null, name), " ",
          html("span", { class: "note" }, [description, unit, retired && "no longer in the logic"].filter(Boolean).join(" · ")))),
      html("p", { class: "note", role: "status" }, all.length === 0 ? "No other recorded tag matches. Only inputs, outputs and commands are recorded."
        : all.length > MOST_LISTED && `And ${all.length - MOST_LISTED} more. Type more to find them.`),
    ] || null);
  }

  function choose(name) {
    entry.value = "";
    list();
    entry.focus();
    add(name);
  }

  function submit(event) {
    event.preventDefault();
    const [first] = found();
    if (first && entry.value.trim()) choose(first.name);
    else list(null, true);
  }

  return html("form", { class: "picker", onsubmit: submit }, entry, html("button", { type: "submit" }, "Add"), results);
}
