// A curve against time.

import { number, svgElement, ticks } from "./dom.js";

const WIDTH = 400, LEFT = 46, RIGHT = 12, TOP = 20, BOTTOM = 20;

/** `time` is in ms. The title names the quantity, and `unit` its unit. */
export function chart(title, unit, time, values, height = 118) {
  const low = Math.min(0, ...values), high = Math.max(0, ...values), peak = values[values.map(Math.abs).indexOf(Math.max(high, -low))];
  const x = (t) => LEFT + ((t - time[0]) / (time.at(-1) - time[0] || 1)) * (WIDTH - LEFT - RIGHT);
  const y = (value) => height - BOTTOM - ((value - low) / (high - low || 1)) * (height - TOP - BOTTOM - 4);
  const heading = `${title}: peak ${number(peak, 3)} ${unit}`, isSteady = time.length === 1;
  const points = isSteady ? `${LEFT},${y(values[0])} ${WIDTH - RIGHT},${y(values[0])}` : time.map((t, k) => `${x(t)},${y(values[k])}`).join(" ");
  const levels = ticks(low, high, 3).flatMap((level) => [
    svgElement("line", { class: "axis", x1: LEFT, x2: WIDTH - RIGHT, y1: y(level), y2: y(level) }),
    svgElement("text", { x: LEFT - 5, y: y(level) + 4, "text-anchor": "end" }, number(level)),
  ]);
  const times = (isSteady ? [] : ticks(time[0], time.at(-1), 5)).map((t, k, all) =>
    svgElement("text", { x: Math.min(x(t), WIDTH - 24), y: height - 5, "text-anchor": "middle" }, number(t, 6) + (k === all.length - 1 ? " ms" : "")));
  return svgElement("svg", { viewBox: `0 0 ${WIDTH} ${height}`, role: "img", "aria-label": heading },
    svgElement("text", { x: LEFT, y: 13 }, heading), levels, times, svgElement("polyline", { class: "curve", points }));
}
