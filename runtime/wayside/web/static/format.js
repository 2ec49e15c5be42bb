// Values, times and durations as the page shows them. Times are UTC, as in the log.

export const UNKNOWN = "?";

export function valueText(reading) {
  if (!reading) return UNKNOWN;
  if (typeof reading.value === "boolean") return reading.value ? "TRUE" : "FALSE";
  return reading.value;
}

export function clock(milliseconds) {
  return new Date(milliseconds).toISOString().slice(11, 19);
}

export function moment(milliseconds) {
  if (milliseconds == null) return UNKNOWN;
  return new Date(milliseconds).toISOString().slice(0, 23).replace("T", " ");
}

export function duration(seconds) {
  if (seconds == null) return "–";
  const [size, unit] = [[3600, "h"], [60, "min"], [1, "s"], [1e-3, "ms"]].find(([least]) => seconds >= least)
    ?? [1e-6, "µs"];
  return `${Number((seconds / size).toPrecision(3))} ${unit}`;
}

export function count(number) {
  return number.toLocaleString("en");
}
