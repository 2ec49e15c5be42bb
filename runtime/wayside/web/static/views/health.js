// Scan timing and the health of each device.

import { card, html, put, row, table } from "../dom.js";
import { count, duration } from "../format.js";

export function healthView(root, { bind, link }) {
  bind((bindings) => bindings.part("status", (status) => {
    if (link.at !== null) return put(root, past(status));
    put(root, status
      ? [card("Scan", scan(status)), card("Devices", devices(status.devices))]
      : card("Health", html("p", { class: "note" }, "Unknown: the page is not live.")));
  }));
}

function past(status) {
  const notRecorded = html("p", { class: "note" }, "Scan times, reply times and errors are not recorded. ",
    html("a", { href: "#health", "data-live": true }, "See them live"), ".");
  if (!status) return card("Health at that moment", html("p", null, "Unknown."), notRecorded);
  return card("Health at that moment",
    factList([["State", status.state], ["Logic and map", status.checksum]]),
    status.devices.length > 0 && table(["Device", "State"], html("tbody", null, status.devices.map(({ name, ok }) =>
      row([html("code", null, name), deviceState(ok)], { "data-device": name })))),
    notRecorded);
}

function factList(facts) {
  return html("dl", { class: "facts" }, facts.map(([name, value]) =>
    html("div", null, html("dt", null, name), html("dd", null, value))));
}

function deviceState(ok) {
  return html("strong", { class: ok ? "good" : "problem" }, ok ? "● OK" : "▲ LOST");
}

function scan(status) {
  const { state, period, scans, missed, realtime, checksum, engine, lateness } = status;
  const { files_changed: changed, scan_time: scanTime, worst_scan: worst, why_python: why } = status;
  const share = missed ? ` (${Number(((100 * missed) / (scans + missed)).toPrecision(2))} %)` : "";
  const facts = [
    ["State", state],
    ["Period", duration(period)],
    ["Worst scan", `${duration(worst)} (${((100 * worst) / period).toFixed(1)} % of the period)`],
    ["Engine", why ? `${engine}, because ${why}` : engine],
    ["Scans", count(scans)],
    ["Missed", count(missed) + share],
    ["Real-time priority", realtime ? "yes" : "no"],
    ["Logic and map", checksum],
    ["Files on disk", changed.length ? `differ from what runs: ${changed.join(", ")}` : "as they run"],
  ];
  return [
    factList(facts),
    html("div", { class: "histograms" }, histogram("Scan time", scanTime), histogram("Wake-up lateness", lateness)),
  ];
}

function devices(list) {
  if (list.length === 0) return html("p", { class: "note" }, "This site has no devices.");
  return table(["Device", "State", "Address", "Mean latency", "99 % within", "Longest", "Errors", "Kinds of error", "Problem"],
    html("tbody", null, list.map(({ name, ok, address, latency, errors, error_counts: kinds, problem }) => row([
      html("code", null, name),
      deviceState(ok),
      address, duration(mean(latency)), within(latency, 0.99), duration(latency.longest || null), count(errors),
      Object.entries(kinds).map(([kind, times]) => `${kind.replaceAll("_", " ")}: ${count(times)}`).join(", "), problem,
    ], { "data-device": name }))));
}

// A histogram's `counts` has one entry for each of `bounds`, and a last for all that is above them.
const total = ({ counts }) => counts.reduce((a, b) => a + b, 0);
const mean = (samples) => (total(samples) ? samples.sum / total(samples) : null);
const bucketName = ({ bounds }, index) =>
  index < bounds.length ? duration(bounds[index]) : `over ${duration(bounds.at(-1))}`;

function within(samples, share) {
  if (total(samples) === 0) return "–";
  let seen = 0;
  return bucketName(samples, samples.counts.findIndex((each) => (seen += each) >= share * total(samples)));
}

function histogram(title, samples) {
  const first = samples.counts.findIndex(Boolean);
  const last = samples.counts.findLastIndex(Boolean);
  const most = Math.max(...samples.counts);
  return html("figure", null,
    html("figcaption", null, html("strong", null, title),
      ` mean ${duration(mean(samples))}, 99 % within ${within(samples, 0.99)}, longest ${duration(samples.longest)}`),
    samples.counts.map((each, index) => first <= index && index <= last && html("div", { class: "bar" },
      html("span", null, `${index < samples.bounds.length ? "≤ " : ""}${bucketName(samples, index)}`),
      html("progress", { max: most, value: each }),
      html("span", null, count(each)))));
}
