// What a trend says in words. A value is `[shown, level]`, and has no level if it is text.

import { valueText } from "../format.js";

export const REASONS = {
  forced: "FORCED",
  repeated: "CLOCK STEPPED BACK",
  stale: "STALE",
  halted: "FAULT",
  nan: "NOT A NUMBER",
  infinite: "INFINITE",
  absent: "NOT IN THE LOGIC",
  stopped: "STOPPED",
  unrecorded: "NO RECORD",
  unread: "READING…",
};

export function words([value]) {
  return value === "" ? "''" : valueText({ value });
}

/** The least to the greatest of these points. A TIME's text has its own unit. */
export function rangeText({ unit, type }, points) {
  const values = points.flatMap(({ least, greatest }) => [least, greatest]);
  if (values.some(([, level]) => level === null)) {
    const few = [...new Set([points[0].first, ...values, points.at(-1).last].map(words))];
    return few.slice(0, 4).join(", ") + (few.length > 4 || points.some(({ count }) => count > few.length) ? ", …" : "");
  }
  const least = words(values.reduce((a, b) => (b[1] < a[1] ? b : a)));
  const greatest = words(values.reduce((a, b) => (b[1] >= a[1] ? b : a)));
  return `${least === greatest ? least : `${least} to ${greatest}`}${unit && !type.endsWith("TIME") ? ` ${unit}` : ""}`;
}

/** The value at `time`, or the range of its column if that holds more than one change, or why there is none. */
export function readout(series, data, time) {
  if (time < data.since || time > data.until) return "–";
  if (data.unread && time < data.unread) return REASONS.unread;
  const start = time - ((time - data.since) % data.column);
  const end = start + data.column;
  const near = series.points.filter((point) => point.time < end && (point.until > start || point.time >= start));
  const many = near.some((point) => point.time >= start && (point.count > 1 || point.until - point.time < data.column));
  const held = (point) => (point.time < start ? { ...point, first: point.last, least: point.last, greatest: point.last, count: 1 } : point);
  const points = (many ? near : near.filter((point) => point.time <= time && time < point.until)).map(held);
  const within = ([from, to]) => (many ? from < end && start < to : from <= time && time < to);
  const reasons = [...new Set([...data.stretches, ...series.stretches].filter(within).map(([, , why]) => REASONS[why]))];
  if (points.length === 0) return reasons.join(", ") || "–";
  return rangeText(series, points) + (reasons.length ? ` (${many ? "partly " : ""}${reasons.join(", ")})` : "");
}

/** The nearest time after `time`, or before it, at which a tag changed or a stretch began or ended. */
export function nextChange(data, time, direction) {
  const times = [data, ...data.series].flatMap(({ stretches, points = [] }) => [
    ...stretches.flatMap(([from, to]) => [from, to]),
    ...points.map((point) => point.time),
  ]).filter((each) => each > data.since && each < data.until && (each - time) * direction > 0);
  return times.length ? times.reduce((a, b) => ((b - a) * direction < 0 ? b : a)) : null;
}
