// Elements are built here and nowhere else. Strings become text nodes, never markup.

function fill(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes ?? {})) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) element.setAttribute(name, value === true ? "" : value);
  }
  return put(element, children);
}

/** Replaces an element's children. Lists are flattened, and null, undefined and false are left out. */
export function put(element, ...children) {
  element.replaceChildren();
  for (const child of children.flat(Infinity)) if (child != null && child !== false) element.append(child);
  return element;
}

export function html(tag, attributes, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** Leaves unchanged text alone, so that a selection survives and a screen reader does not repeat it. */
export function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function card(title, ...children) {
  return html("section", { class: "card" }, html("h2", null, title), children);
}

export function table(headings, body) {
  const head = html("tr", null, headings.map((heading) => html("th", { scope: "col" }, heading)));
  return html("div", { class: "scroll" }, html("table", null, html("thead", null, head), body));
}

export function row(cells, attributes) {
  return html("tr", attributes, cells.map((cell) => html("td", null, cell)));
}

export function select(choices, attributes) {
  return html("select", attributes, choices.map(([value, label]) => html("option", { value }, label)));
}
