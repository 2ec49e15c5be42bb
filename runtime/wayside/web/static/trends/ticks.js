// Round ticks for the axes of time and value.

import { moment } from "../format.js";

const DAY = 86_400_000;
const STEPS = [
  1, 2, 5, 10, 20, 50, 100, 200, 500,
  ...[1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200].map((seconds) => seconds * 1000),
  ...[1, 2, 7, 14].map((days) => days * DAY),
];
const MONTHS = [1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 2400];

/** Each is `{time, label, date}`. The first has a date, and so has each that begins a new day. */
export function timeTicks(since, until, pixels) {
  const least = ((until - since) * (pixels < 500 ? 80 : 105)) / pixels;
  const step = STEPS.find((each) => each >= least * (each < 1000 ? 1.25 : 1));
  const times = [];
  if (step) for (let time = Math.ceil(since / step) * step; time <= until; time += step) times.push(time);
  else {
    const months = MONTHS.find((each) => each * 30 * DAY >= least) ?? MONTHS.at(-1);
    for (let month = 0; Date.UTC(1970, month) <= until; month += months) times.push(Date.UTC(1970, month));
  }
  let day;
  return times.filter((time) => time >= since).map((time) => {
    const [date, clock] = moment(time).split(" ");
    if (!step || step >= DAY) return { time, label: date };
    const label = clock.slice(0, step < 1000 ? 12 : step < 60_000 ? 8 : 5);
    return { time, label, date: date !== day && (day = date) };
  });
}

/** An axis that takes in `low` and `high`. `place(level)` is 0 at its foot, and 1 at its head. */
export function valueAxis(low, high, whole) {
  // In halves, so that the range of the largest LREALs does not overflow.
  const size = Math.max(Math.abs(low), Math.abs(high));
  const half = low === high ? size / 20 || 0.5 : Math.max(high / 2 - low / 2, size * 1e-13, 1e-300);
  const power = 10 ** Math.floor(Math.log10(half / 3.2));
  const step = Math.max(whole ? 1 : 0, [1, 2, 5, 10].find((each) => each * power >= half / 3.2) * power);
  // A value just past a tick lengthens the axis, and adds no tick.
  let [first, last] = [Math.floor(low / step + 0.1), Math.ceil(high / step - 0.1)];
  if (first >= last) [first, last] = [first && first - 1, first + 1];
  const ticks = Array.from({ length: last - first + 1 }, (_, n) => Number(((first + n) * step).toPrecision(15)));
  const finite = ticks.filter(Number.isFinite);
  const [foot, head] = [Math.min(low, finite[0]), Math.max(high, finite.at(-1))];
  const long = size >= 1e9 || step < 1e-5;
  return {
    ticks: finite.map((level) => ({ level, label: long && level ? level.toExponential() : String(level) })),
    place: (level) => (level / 2 - foot / 2) / (head / 2 - foot / 2),
  };
}
