// The controls of a demo's simulated field. The runtime lists them, and a real run lists none.

import { html, select, setText } from "./dom.js";

export function demoControls({ site, operator }, bindings) {
  const faults = html("p", { class: "note problem", role: "status" });
  const plant = html("p", { class: "plant" });
  const names = [...new Set(site.demo.actions.map(({ group }) => group))];
  const controls = html("fieldset", null, names.map((name, index) =>
    html("details", { open: index === 0 }, html("summary", null, name),
      site.demo.actions.filter(({ group }) => group === name).map((each) => action(each, operator)))));
  bindings.part("field", (field) => {
    controls.disabled = !field;
    plant.hidden = !field?.plant;
    setText(plant, Object.entries(field?.plant ?? {}).map(([name, value]) => `${name} = ${value}`).join(", "));
    faults.hidden = !field?.faults?.length;
    setText(faults, `▲ Faults in place: ${field?.faults?.join("; ")}`);
  });
  return html("section", { class: "card demo" }, html("h2", null, "Simulated field"), plant, faults, controls);
}

function action({ id, label, fields }, operator) {
  const submit = async (event) => {
    event.preventDefault();
    const reply = await operator.send("demo", { action: id, fields: Object.fromEntries(new FormData(event.target)) });
    if (reply) operator.notify(reply.message);
  };
  return html("form", { "data-action": id, onsubmit: submit },
    html("button", { type: "submit" }, label),
    fields.map(({ name, label: asked, choices, default: usual, unit }) => html("label", null, `${asked} `,
      choices
        ? select(choices.map((choice) => [choice, choice]), { name })
        : [html("input", { name, value: usual, size: 5, inputmode: "decimal" }), ` ${unit}`])));
}
