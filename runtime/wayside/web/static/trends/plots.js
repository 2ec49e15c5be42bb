// Draws trends: a plot for each unit, a lane for each BOOL or text, and the axis of time above and below.

import { html, put, setText, svg } from "../dom.js";
import { moment } from "../format.js";
import { REASONS, rangeText, readout, words } from "./readout.js";
import { timeTicks, valueAxis } from "./ticks.js";

const STYLES = 4;
const PLOT = 170;
const LANE = 30;
const AXIS = 34;
const RIGHT = 6;
const LETTER = 7.3;

export class Plots {
  element = html("div", { class: "plots", tabindex: 0, role: "group", "aria-label": "Trends", "aria-describedby": "trend-keys" });
  #rows = [];
  #shape = null;
  #axes = [0, 1].map(() => svg("svg", { class: "time-axis", height: AXIS, "aria-hidden": "true" }));
  #marks = Object.fromEntries(["cursor", "moment", "chosen"].map((name) =>
    [name, html("div", { class: `trend-${name}`, hidden: true }, html("span", null, name === "moment" && "PLAYBACK"))]));
  #left = 44;
  #span = { since: 0, until: 1 };
  #data = null;
  #scales;
  #onRemove;

  /** `scales` has the least range of some tags, so that their noise does not fill the plot. */
  constructor(scales, onRemove) {
    this.#scales = new Map(Object.entries(scales));
    this.#onRemove = onRemove;
    this.#arrange([]);
  }

  /** Where the times are drawn, from the left of the window. */
  get area() {
    const { left, width } = this.#axes[0].getBoundingClientRect();
    return { left: left + this.#left, width: Math.max(50, width - this.#left - RIGHT) };
  }

  timeAt(clientX) {
    const { left, width } = this.area;
    const { since, until } = this.#span;
    return Math.round(since + (until - since) * Math.min(1, Math.max(0, (clientX - left) / width)));
  }

  /** `data` may be of another span, which stands in until this one has been read. */
  draw(data, tags, span) {
    [this.#data, this.#span] = [data, span];
    const inView = ({ time, until }) => time <= span.until && until >= span.since;
    const groups = grouped((data?.series ?? []).filter(({ name }) => tags.includes(name))
      .map((series) => ({ ...series, points: series.points.filter(inView) })), this.#scales);
    this.#arrange(groups);
    const axes = groups.map((group) => group.form === "number" && this.#axis(group.members));
    const labels = axes.flatMap((axis) => (axis ? axis.ticks.map(({ label }) => label.length) : []));
    this.#left = Math.max(44, 10 + LETTER * Math.max(0, ...labels));

    const { width } = this.area;
    const share = (time) => Math.min(1, Math.max(0, (time - span.since) / (span.until - span.since)));
    const x = (time) => Math.round((this.#left + width * share(time)) * 10) / 10;
    const ticks = timeTicks(span.since, span.until, width);
    const shared = [...(data?.stretches ?? []), ...(data?.unread ? [[data.since, data.unread, "unread"]] : [])];
    for (const axis of this.#axes) put(axis, timeAxis(ticks, x, this.#left + width + RIGHT, axis === this.#axes[0]));
    groups.forEach(({ form, members, unit }, index) => {
      const height = form === "number" ? PLOT : LANE;
      const axis = axes[index];
      const y = axis ? (level) => Math.round((PLOT - 9 - (PLOT - 31) * axis.place(level)) * 10) / 10 : (level) => 25 - 20 * level;
      const [from, to] = [x(span.since), x(span.until)];
      put(this.#rows[index].drawing,
        svg("path", { class: "grid", d: ticks.map(({ time }) => `M${x(time)} 0V${height}`).join("") }),
        axis && [
          svg("path", { class: "grid", d: axis.ticks.map(({ level }) => `M${from - 4} ${y(level)}H${to}`).join("") }),
          axis.ticks.map(({ level, label }) => svg("text", { class: "value-tick", x: from - 7, y: y(level) + 4 }, label)),
          svg("text", { class: "unit", x: unit.length * LETTER < from - 7 ? from - 7 - unit.length * LETTER : 0, y: 11 }, unit),
        ],
        form === "boolean" && [0, 1].map((level) => svg("text", { class: "value-tick small", x: from - 7, y: y(level * 0.7 + 0.15) + 4 }, level ? "TRUE" : "FALSE")),
        svg("path", { class: "edge", d: `M${from} 0V${height}` }),
        bands(shared, x, 0, height, ""),
        members.map((series, n) => bands(series.stretches, x, (height * n) / members.length, height / members.length,
          members.length > 1 ? `${series.name} ` : "")),
        members.map((series, n) => svg("g", { class: `trace style-${n}`, "data-tag": series.name },
          form === "text" ? labelled(series, x) : steps(series, x, y, form === "boolean"))),
        members.length > 1 && namesOnLines(members, x, y, span));
    });
  }

  /** Marks a time, or with `until` a stretch. Null takes the mark away. */
  mark(name, time, until = time) {
    const [mark, span] = [this.#marks[name], this.#span];
    mark.hidden = time === null || time < span.since || time > span.until;
    if (mark.hidden) return;
    const { left, width } = this.area;
    const scale = width / (span.until - span.since);
    mark.style.left = `${left - this.element.getBoundingClientRect().left + (time - span.since) * scale}px`;
    mark.style.width = `${(until - time) * scale}px`;
    if (name === "cursor") setText(mark.firstChild, moment(time).slice(11));
    mark.classList.toggle("late", time - span.since > (span.until - span.since) / 2);
  }

  /** Writes each tag's value beside its name, or with null a number's range. Gives the same as one sentence. */
  readOut(time) {
    return this.#rows.flatMap(({ group, values }) => group.members.map((series, n) => {
      const range = group.form === "number" && series.points.length > 0;
      setText(values[n], time !== null ? readout(series, this.#data, time) : range ? rangeText(series, series.points) : "");
      return `${series.name} ${values[n].textContent}`;
    })).join(", ");
  }

  #axis(members) {
    const levels = members.flatMap(({ name, points }) =>
      [...points.flatMap(({ least, greatest }) => [least[1], greatest[1]]), ...(this.#scales.get(name) ?? [])]);
    if (levels.length === 0) return valueAxis(0, 1, true);
    const whole = members.every(({ type }) => !/REAL|TIME/.test(type)) && levels.every(Number.isInteger);
    return valueAxis(levels.reduce((a, b) => Math.min(a, b)), levels.reduce((a, b) => Math.max(a, b)), whole);
  }

  /** The rows stay while their tags do, so that a refresh takes the focus from none of their buttons. */
  #arrange(groups) {
    const shape = JSON.stringify(groups.map(({ form, members }) => [form, members.map(({ name }) => name)]));
    if (shape !== this.#shape) {
      this.#shape = shape;
      this.#rows = groups.map((group) => this.#row(group));
      const axis = (drawing) => html("div", { class: "plot" }, html("div", { class: "zone" }, "Time (UTC)"), drawing);
      put(this.element, hatching(), axis(this.#axes[0]), this.#rows.map(({ element }) => element),
        groups.length > 0 && axis(this.#axes[1]), Object.values(this.#marks));
    }
    groups.forEach((group, index) => (this.#rows[index].group = group));
  }

  #row({ form, members, unit }) {
    const label = `${members.map(({ name }) => name).join(", ")}${unit && ` in ${unit}`}`;
    const drawing = svg("svg", { height: form === "number" ? PLOT : LANE, role: "img", "aria-label": label });
    const values = members.map(() => html("span", { class: "reads" }));
    const keys = members.map(({ name, description, retired }, n) => html("li", { "data-tag": name },
      html("button", { type: "button", "aria-label": `Remove ${name}`, onclick: () => this.#onRemove(name) }, "✕"),
      form === "number" && svg("svg", { class: `sample style-${n}`, width: 28, height: 10 }, svg("path", { class: "steps", d: "M0 5H28" })),
      html("code", { title: description || null }, name, retired && " (removed)"), values[n]));
    return { drawing, values, element: html("div", { class: `plot ${form}` }, html("ul", null, keys), drawing) };
  }
}

/** Numbers of one unit or scale share a plot, as many as there are styles of line. Plots come before lanes. */
function grouped(all, scales) {
  const groups = [];
  for (const series of all) {
    // An online change may have given the tag another type.
    const has = (test) => series.points.some(({ first }) => test(first));
    const form = series.form === "text" || has(([, level]) => level === null) ? "text"
      : has(([shown]) => typeof shown !== "boolean") ? "number" : series.form;
    const unit = form === "number" ? series.unit : "";
    const measure = form === "number" && (unit || scales.get(series.name)?.join());
    const group = measure && groups.find((each) => each.measure === measure && each.members.length < STYLES);
    if (group) group.members.push(series);
    else groups.push({ form, unit, measure, members: [series] });
  }
  return groups.sort((a, b) => (b.form === "number") - (a.form === "number"));
}

function timeAxis(ticks, x, width, above) {
  return ticks.map(({ time, label, date }) => {
    const text = (line, y) => svg("text", { x: Math.min(x(time), width - (line.length * LETTER) / 2), y }, line);
    return [
      svg("path", { class: "edge", d: `M${x(time)} ${above ? AXIS - 4 : 0}v4` }),
      text(label, above ? 26 : 17), date && text(date, above ? 12 : 31),
    ];
  });
}

/** A brief peak is also drawn as a solid stroke, so that it cannot fall between two dashes. */
function steps({ points }, x, y, filled) {
  let [line, peaks, area] = ["", "", ""];
  points.forEach(({ time, until, count, first, least, greatest, last }, index) => {
    const [from, to, before] = [x(time), x(until), points[index - 1]];
    const heights = [least, greatest, ...(before?.until === time ? [before.last] : [])].map(([, level]) => y(level));
    const [top, foot] = [Math.min(...heights), Math.max(...heights)];
    const solid = (count > 1 || to - from < 8) && (foot - top > 3 || before?.until !== time);
    line += before?.until === time ? "" : `M${from} ${y(first[1])}`;
    line += `${count > 1 && !solid && foot - top > 1 ? `V${top}V${foot}` : ""}V${y(last[1])}H${to}`;
    if (solid) peaks += `M${from} ${top}V${foot}h0.1`;
    if (filled && last[1]) area += `M${from} ${y(0)}V${y(1)}H${to}V${y(0)}Z`;
  });
  return [svg("path", { class: "area", d: area }), svg("path", { class: "steps", d: line }), svg("path", { class: "peaks", d: peaks })];
}

function labelled({ points }, x) {
  const d = points.map(({ time, until }) => `M${x(time)} 4V26H${x(until)}`).join("");
  return [svg("path", { class: "steps", d }), points.map(({ time, until, last }) => {
    const [room, text] = [Math.floor((x(until) - x(time) - 8) / LETTER), words(last)];
    return room >= Math.min(3, text.length)
      && svg("text", { x: x(time) + 5, y: 19 }, text.length > room ? `${text.slice(0, room - 1)}…` : text);
  })];
}

/** Each name goes beside its line, where that is furthest from the others and no name is yet. */
function namesOnLines(members, x, y, { since, until }) {
  const times = Array.from({ length: 40 }, (_, n) => since + ((until - since) * n) / 40);
  const heights = members.map(({ points }) => times.map((time) => {
    const point = points.findLast((each) => each.time <= time);
    return point && point.until >= time ? y(point.last[1]) : null;
  }));
  const taken = [];
  return members.map(({ name }, n) => {
    const width = name.length * LETTER + 8;
    const [best] = times.map((time, at) => ({
      left: Math.min(x(time) + 6, x(until) - width),
      line: heights[n][at],
      room: Math.min(40, ...heights.map((other, m) => (m === n || other[at] === null ? 40 : Math.abs(other[at] - heights[n][at])))),
    })).filter(({ left, line }) => line !== null
      && !taken.some((it) => Math.abs(it.line - line) < 14 && left < it.left + it.width && it.left < left + width))
      .sort((a, b) => b.room - a.room);
    if (best) taken.push({ ...best, width });
    return best && svg("text", { class: `name style-${n}`, x: best.left, y: best.line - 6 }, name);
  });
}

function bands(stretches, x, top, height, prefix) {
  const shown = stretches.filter(([from, to]) => x(to) > x(-Infinity) && x(from) < x(Infinity));
  return Object.entries(REASONS).map(([reason, label]) => {
    const all = shown.filter((stretch) => stretch[2] === reason).map(([from, to]) => [x(from), Math.max(2, x(to) - x(from))]);
    return all.length > 0 && svg("g", { class: "stretch", "data-reason": reason },
      svg("path", { d: all.map(([left, width]) => `M${left} ${top + 1}h${width}v${height - 2}H${left}Z`).join("") }),
      all.map(([left, width]) => {
        const text = [prefix + label, label].find(({ length }) => length * LETTER + 4 < width);
        return text && svg("text", { x: left + width / 2, y: top + height / 2 + 4 }, text);
      }));
  });
}

function hatching() {
  return svg("svg", { class: "patterns", "aria-hidden": "true" }, [["gap", "M0 8L8 0"], ["doubt", "M3 4h2"]].map(([name, d]) =>
    svg("pattern", { id: `trend-${name}`, width: 8, height: 8, patternUnits: "userSpaceOnUse" }, svg("path", { d }))));
}
