// The site's diagram, the operators' boards and, in a demo, the controls of the simulated field.

import { boards } from "../boards.js";
import { demoControls } from "../demo.js";
import { card, html, put } from "../dom.js";
import { lampRow } from "../lamps.js";

export function panelView(root, context) {
  const { site, bind, signal } = context;
  bind((bindings) => {
    const drawing = site.diagram && html("div", { class: "diagram", "data-why-group": true });
    const top = html("section", { class: "card illuminated" }, drawing, lampRow(site.lamps, bindings));
    put(root,
      top.hasChildNodes() && top,
      site.points.map((group) => points(group, bindings)),
      boards(context, bindings),
      site.demo && demoControls(context, bindings));
    if (!root.hasChildNodes()) put(root, card("Nothing to draw", "This site has no layout and no I/O. See Tags and Logic."));
    if (root.querySelector(".diagram, .indicator")) root.prepend(hint(drawing));
    if (!drawing) return;

    let drawnWidth = -Infinity;
    const draw = () => {
      // The drawing scales by itself, so a small change, such as a scroll bar, needs no new one.
      if (Math.abs(drawing.clientWidth - drawnWidth) < 40) return;
      drawnWidth = drawing.clientWidth;
      put(drawing, site.draw(site.diagram, Math.max(drawnWidth, 480), bindings.renewable()));
    };
    draw();
    window.addEventListener("resize", draw, { signal });
  });
}

function hint(drawing) {
  return html("p", { class: "note why-hint" },
    `Click or tap any lamp${drawing ? " or symbol" : ""} to ask why. `,
    html("span", null, "By keyboard: Tab, the arrow keys, then Enter."));
}

function points({ title, lamps, total }, bindings) {
  const rest = total - lamps.length;
  const section = card(title, lampRow(lamps, bindings), rest > 0 && html("a", { href: "#tags" }, `and ${rest} more`));
  section.classList.add("points");
  return section;
}
