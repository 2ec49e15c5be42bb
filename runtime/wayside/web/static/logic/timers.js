// A timer or a step's time, from the signals that web/logic/values/timers.py gives: in words, and as a part of its bar.

import { number } from "./numbers.js";

const STATES = {
  TON: ({ input, output }) => (output ? "done" : input ? "running" : "idle"),
  TOF: ({ input, output, elapsed }) => (input ? "idle" : output ? "running" : elapsed > 0 ? "done" : "idle"),
  TP: ({ output, elapsed }) => (output ? "running" : elapsed > 0 ? "done" : "idle"),
  step: ({ input, elapsed, preset }) => (!input ? "idle" : elapsed < preset ? "running" : "done"),
};
/** For a timer inside a block, of which only the times are watched. */
const byTimes = ({ elapsed, preset }) => (elapsed > 0 && elapsed < preset ? "running" : "idle");

export function timerSignals(timer) {
  return [timer.in, timer.q, timer.et, timer.pt].filter((signal) => signal !== undefined);
}

/** `state` is idle, running, done or unknown. `part` is how much of the bar to fill, from 0 to 1. */
export function timerNow(timer, signals) {
  if (timerSignals(timer).some((signal) => signals.power(signal) === undefined)) {
    return { state: "unknown", part: 0, progress: "?", outlook: "" };
  }
  const [elapsed, preset] = [timer.et, timer.pt].map((signal) => Number(number(signals.value(signal))) / 1e9);
  const facts = { input: signals.value(timer.in), output: signals.value(timer.q), elapsed, preset };
  const state = (timer.in === undefined ? byTimes : STATES[timer.type])(facts);
  if (state !== "running") return { state, part: Number(state === "done"), progress: length(preset, preset), outlook: state };
  // Both figures are rounded alike, so that they add up to the preset.
  const tick = tickOf(preset);
  const gone = Math.floor(elapsed / tick + 1e-6) * tick;
  return {
    state,
    part: preset > 0 ? Math.min(elapsed / preset, 1) : 0,
    progress: `${length(gone, preset, true).replace(/ m?s$/, "")} of ${length(preset, preset)}`,
    outlook: `${length(Math.max(preset - gone, 0), preset, true)} left`,
  };
}

function tickOf(preset) {
  return preset < 1 ? 0.001 : preset < 120 ? 0.1 : 1;
}

/** In the unit that suits `preset`. A figure that is `moving` keeps its decimal, so that it does not jump about. */
function length(seconds, preset, moving = false) {
  if (preset > 0 && preset < 1) return `${Number((seconds * 1000).toFixed(3))} ms`;
  if (preset < 120) {
    const exact = Number(seconds.toFixed(3));
    return `${moving && Number.isInteger(exact) ? exact.toFixed(1) : exact} s`;
  }
  const whole = Math.ceil(seconds - 1e-6);
  const [hours, minutes, rest] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  const parts = [hours && `${hours}h`, minutes && `${minutes}m`, (rest || !whole || moving) && `${rest}s`];
  return parts.filter(Boolean).join("");
}
