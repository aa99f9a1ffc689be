// The response of one panel: its stress map with the time slider, the history at a point, its section and its dent.

import { latestOnly } from "./api.js";
import { chart } from "./chart.js";
import { button, byId, element, mistakeLines, number } from "./dom.js";
import { StressMap } from "./stress_map.js";

// Figures and histories wait this long, so that they do not slow down a moving slider.
const PAUSE_MS = 250;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

const fill = (list, values, chosen) => list.replaceChildren(...values.map((value) => element("option", { value, selected: value === chosen }, value)));

export class Response {
  constructor(addDentCheck) {
    this.addDentCheck = addDentCheck;
    this.map = new StressMap(byId("map"));
    this.ask = { frames: latestOnly(), history: latestOnly(), section: latestOnly(), dent: latestOnly() };
    byId("face").addEventListener("change", () => this.changeFace());
    byId("time").addEventListener("input", () => this.showInstant());
    byId("maximum").addEventListener("click", () => this.showMaximum());
    byId("map").addEventListener("click", (event) => this.choose(this.map.pointAt(event)));
    byId("map").addEventListener("keydown", (event) => this.move(event));
  }

  /** Drops whatever is still being fetched for an older case. */
  forget() {
    clearTimeout(this.timer);
    Object.values(this.ask).forEach((ask) => ask.forget());
  }

  show(keys, summary) {
    this.forget();
    byId("response").hidden = !summary?.map;
    if (!summary?.map) return;
    Object.assign(this, { keys, panel: summary.map, frames: null });
    fill(byId("panel"), summary.panels, summary.shown);
    byId("panel-choice").hidden = summary.panels.length < 2;
    fill(byId("face"), Object.keys(this.panel.faces), byId("face").value);
    if (this.chosen && !this.holds(this.chosen)) this.chosen = null;
    this.showMaximum();
    this.timer = setTimeout(() => this.showDetails(summary.has_dent), PAUSE_MS);
    for (const id of ["history", "section", "dent"]) byId(id).style.opacity = 0.4;
  }

  get grid() {
    return this.panel.faces[byId("face").value];
  }

  get point() {
    return this.chosen ? { ...this.chosen, face: byId("face").value } : this.panel.spot;
  }

  holds({ x, y }) {
    return x >= this.grid.x[0] && x <= this.grid.x.at(-1) && y >= this.grid.y[0] && y <= this.grid.y.at(-1);
  }

  draw() {
    const instant = this.isInstant && this.frames?.stress?.[byId("time").value];
    const grid = instant ? { ...this.frames, stress: instant } : this.grid;
    this.map.draw({ grid, members: this.panel.members, top: this.panel.spot.stress || 1, point: this.point, isInstant: Boolean(instant) });
    const text = instant ? `at ${number(this.frames.times[byId("time").value], 3)} ms` : "maximum over time";
    byId("time-text").textContent = text;
    byId("time").setAttribute("aria-valuetext", text);
  }

  showMaximum() {
    this.isInstant = false;
    this.draw();
  }

  async showInstant() {
    this.isInstant = true;
    if (this.frames === null) {
      this.frames = {};
      const answer = await this.ask.frames("frames", { case: this.keys, panel: this.panel.name, face: byId("face").value });
      if (!answer) return;
      this.frames = answer.times ? answer : null;
      if (answer.mistakes) byId("history").replaceChildren(...mistakeLines(answer.mistakes));
      if (answer.times) byId("time").max = Math.max(answer.times.length - 1, 1);
    }
    this.draw();
  }

  changeFace() {
    this.ask.frames.forget();
    this.frames = null;
    this.draw();
    if (this.isInstant) this.showInstant();
    if (this.chosen) this.showHistory();
  }

  move(event) {
    if (!ARROWS[event.key]) return;
    event.preventDefault();
    const moved = (axis, at, sign) => Math.min(Math.max(at + (sign * (axis.at(-1) - axis[0])) / 32, axis[0]), axis.at(-1));
    this.choose({ x: moved(this.grid.x, this.point.x, ARROWS[event.key][0]), y: moved(this.grid.y, this.point.y, ARROWS[event.key][1]) });
  }

  choose(point) {
    if (!point) return;
    this.chosen = point;
    this.draw();
    clearTimeout(this.pointTimer);
    this.pointTimer = setTimeout(() => this.showHistory(), 80);
  }

  async showHistory() {
    const { x, y, face } = this.point;
    const answer = await this.ask.history("history", { case: this.keys, probe: { x, y, face, panel: this.panel.name } });
    if (!answer || answer.stopped) return;
    const place = `x = ${x.toFixed(2)} m, y = ${y.toFixed(2)} m, face ${face}`;
    byId("point").textContent = this.chosen ? `At ${place}` : `At the greatest stress, ${place}. Click the map for another point.`;
    const curves = [["Von Mises stress", "MPa", "stress"], ["Deflection", "mm", "deflection"], ["Pressure", "kPa", "pressure"]];
    this.place("history", answer.mistakes ? mistakeLines(answer.mistakes) : curves.map(([title, unit, key]) => chart(title, unit, answer.time, answer[key])));
  }

  place(id, content) {
    byId(id).replaceChildren(...content);
    byId(id).style.opacity = 1;
  }

  async showFigure(name, alt) {
    const answer = await this.ask[name](`figure/${name}`, { case: this.keys, panel: this.panel.name });
    if (answer instanceof Blob) {
      const src = URL.createObjectURL(answer);
      this.place(name, [element("img", { src, alt, onload: () => URL.revokeObjectURL(src) })]);
    } else if (answer?.mistakes) this.place(name, answer.mistakes.map(({ message }) => element("p", { class: "caption" }, message)));
  }

  showDetails(hasDent) {
    this.showHistory();
    this.showFigure("section", "The cross-section of the panel, to scale and with its sizes in millimetres");
    if (hasDent) this.showFigure("dent", "The depth of the dent, seen from above");
    else this.place("dent", [element("p", {}, "The criterion permanent set finds the dent. ", button("Add it", this.addDentCheck))]);
  }
}
