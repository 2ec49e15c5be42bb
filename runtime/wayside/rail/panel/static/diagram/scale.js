// Positions along the line to places on the page.
//
// A line may have miles of approach and crossings a block apart, so no linear scale reads well. Order is kept
// exactly; each thing gets the room that it needs to be read; what is left is shared out by the square root of
// distance; and a line that needs more than the page's width goes on in another strip, as music does.

const ROAD = 24;
const WIDE_ROAD = 50;
const CIRCUIT = 17;
const APPROACH = 160;
const STREET = 250;
const APPARATUS = 52;
const SPAN = 150;
const BARRIERS = 330;
const SQUEEZE = 1.05;
const LEAST_ZOOM = 0.82;
const MOST_ZOOM = 1.45;
export const MARGIN = 8;
export const TURNOUT = 54;
/** An analogue approach that shares its rails is drawn this far below them. */
export const LANE = 28;

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
export const middle = ({ from, to }) => (from + to) / 2;

/** A long title, broken at its last space. */
export function twoLines(title) {
  const space = title.lastIndexOf(" ");
  return space > 0 && title.length > 12 ? [title.slice(0, space), title.slice(space + 1)] : [title];
}

/** The strips that show `model` in `width` pixels. Each has `from`, `to`, `width` and `x(position)`. */
export function strips(model, width, labelWidth) {
  const landmarks = [
    ...model.crossings.map((each) => ({
      at: middle(each),
      room: each.barriers.length > 0 ? BARRIERS
        : Math.max(each.traffic_signal ? STREET : each.loops.length > 0 ? 120 : 66, labelWidth(each.title) + 12),
    })),
    ...model.switches.map(({ at }) => ({ at, room: APPARATUS })),
    ...model.signals.map(({ at, title }) => ({ at, room: Math.max(APPARATUS, labelWidth(title) * 1.8) })),
    ...model.spans.flatMap(({ from, to }) => [from, to].map((at) => ({ at, room: 30 }))),
  ].sort((a, b) => a.at - b.at);
  const circuits = model.tracks.flatMap((track) => track.circuits);
  const approaches = model.tracks.flatMap((track) => track.approaches);
  const stretches = [...model.tracks, ...circuits, ...approaches, ...model.crossings, ...model.spans, ...model.platforms];
  const stops = [...new Set([...stretches.flatMap(({ from, to }) => [from, to]), ...landmarks.map(({ at }) => at)])]
    .sort((a, b) => a - b);
  const weights = stops.slice(1).map((stop, n) =>
    (model.crossings.some(({ from, to }) => from <= stops[n] && stop <= to) ? 0.05 : 1) * Math.sqrt(stop - stops[n]));

  // Plain tracks are named in a gutter. Among switches there is none, so names stand above the tracks' ends.
  const widest = (texts) => Math.max(...texts.map(labelWidth));
  const titles = model.tracks.map(({ title }) => title);
  const branching = model.switches.some(({ branch }) => branch);
  const gutter = branching ? 0 : Math.min(120, widest(titles.flatMap(twoLines)));
  const ends = branching ? widest(titles) - 20 : 20;
  const gaps = spaced(stops, weights, [
    ...model.crossings.flatMap((each) => roadNeeds(each, stops)),
    ...approaches.map(({ from, to }) => [from, to, APPROACH]),
    ...circuits.map(({ from, to, title }) =>
      [from, to, Math.max(CIRCUIT, title.length > 5 ? 0 : labelWidth(title) * 0.72 + 4)]),
    ...model.spans.map(({ from, to }) => [from, to, SPAN]),
    ...model.platforms.map(({ from, to, title }) => [from, to, Math.min(60, labelWidth(title) * 0.72 + 6)]),
    ...model.switches.flatMap((each) => turnoutNeeds(each, model)),
    ...landmarks.slice(1).map(({ at, room }, n) => [landmarks[n].at, at, (room + landmarks[n].room) / 2]),
    ...landmarks.slice(0, 1).map(({ at, room }) => [stops[0], at, room / 2 + ends]),
    ...landmarks.slice(-1).map(({ at, room }) => [at, stops.at(-1), room / 2 + ends]),
  ]);
  // A short line is drawn larger, and one that nearly fits is drawn smaller sooner than broken.
  const fit = width / (sum(gaps) + gutter + 2 * MARGIN);
  const zoom = fit < LEAST_ZOOM ? 1 : Math.min(fit, MOST_ZOOM, Math.max(1, Math.min(fit / 1.2, width / 800)));
  const room = width / zoom - gutter - 2 * MARGIN;
  const places = [0];
  for (const gap of gaps) places.push(places.at(-1) + gap);

  const place = (position) => interpolate(stops, places, position);
  const whole = [
    ...landmarks.map(({ at, room: own }) => [place(at) - own / 2 + 1, place(at) + own / 2 - 1]),
    ...model.spans.map(({ from, to }) => [place(from), place(to)]),
    ...model.switches.filter(({ branch }) => branch).map(({ at, opens }) =>
      [place(at), place(at) + opens * TURNOUT].sort((a, b) => a - b)),
  ];
  const cuts = breaks(places, whole, room).map((cut) => interpolate(places, stops, cut));
  return cuts.slice(1).map((to, n) => {
    const from = cuts[n];
    const own = [from, ...stops.filter((stop) => from < stop && stop < to), to];
    const shares = own.slice(1).map((stop, k) => {
      const gap = stops.findLastIndex((each) => each <= own[k]);
      return (weights[gap] * (stop - own[k])) / (stops[gap + 1] - stops[gap]);
    });
    const spare = room - (place(to) - place(from));
    const xs = [MARGIN + gutter];
    shares.forEach((share, k) => {
      const least = place(own[k + 1]) - place(own[k]);
      xs.push(xs[k] + (spare >= 0 ? least + (spare * share) / sum(shares) : (least * room) / (room - spare)));
    });
    return { from, to, gutter, width: width / zoom, x: (position) => interpolate(own, xs, position) };
  });
}

/** A road with more to show has a lane for each way, and its island shows on both sides of it. */
function roadNeeds(crossing, stops) {
  const { from, to, gates, loops, traffic_signal: signal } = crossing;
  const wide = gates.length > 3 || loops.length > 0 || signal;
  const halves = [[from, middle(crossing)], [middle(crossing), to]].map((half) => [...half, (wide ? WIDE_ROAD : ROAD) / 2]);
  const verges = [[stops.findLast((stop) => stop < from), from, 16], [to, stops.find((stop) => stop > to), 16]];
  return [...halves, ...(wide ? verges.filter((verge) => !verge.includes(undefined)) : [])];
}

/** What stands on a branch must be clear of the slope up to its switch, and so must a signal's heads. */
function turnoutNeeds({ branch, at, opens }, { switches, signals }) {
  return [...switches, ...signals].filter(({ track }) => track === branch).map((other) =>
    [Math.min(at, other.at), Math.max(at, other.at), TURNOUT + (other.facing === -opens ? 46 : 18)]);
}

/** The gap after each stop, grown until every `[from, to, pixels]` need is met. Short needs go first. */
function spaced(stops, weights, needs) {
  const gaps = weights.map(() => 1);
  const index = new Map(stops.map((stop, n) => [stop, n]));
  const ranges = needs.map(([from, to, pixels]) => [index.get(from), index.get(to), pixels]);
  for (const [first, last, pixels] of ranges.sort((a, b) => a[1] - a[0] - (b[1] - b[0]))) {
    const lacking = pixels - sum(gaps.slice(first, last));
    const weight = sum(weights.slice(first, last));
    if (lacking > 0) for (let n = first; n < last; n++) gaps[n] += (lacking * weights[n]) / weight;
  }
  return gaps;
}

/** Where strips begin and end: as few as fit in `room`, evenly filled, and never inside one of `whole`. */
function breaks(places, whole, room) {
  const length = places.at(-1);
  const allowed = [...places, ...whole.flat()]
    .filter((place) => place > 0 && place < length && !whole.some(([from, to]) => from < place && place < to));
  const nearest = (ideal) =>
    allowed.reduce((best, place) => (Math.abs(place - ideal) < Math.abs(best - ideal) ? place : best), 0);
  const cutInto = (count) =>
    [...new Set([...Array.from({ length: count }, (_, n) => nearest((length * n) / count)), length])];
  const fits = (cuts) => cuts.slice(1).every((cut, n) => cut - cuts[n] <= room * SQUEEZE);
  const fewest = Math.ceil(length / (room * SQUEEZE));
  return [0, 1, 2].map((more) => cutInto(fewest + more)).find(fits) ?? cutInto(fewest);
}

function interpolate(inputs, outputs, value) {
  if (value <= inputs[0]) return outputs[0];
  const next = inputs.findIndex((input) => input >= value);
  if (next < 0) return outputs.at(-1);
  if (inputs[next] === value) return outputs[next];
  const part = (value - inputs[next - 1]) / (inputs[next] - inputs[next - 1]);
  return outputs[next - 1] + part * (outputs[next] - outputs[next - 1]);
}
