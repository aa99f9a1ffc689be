// An uploaded pressure record: how it is read, and the choice of its columns and units.

import { latestOnly, post } from "./api.js";
import { chart } from "./chart.js";
import { button, byId, element, mistakeLines, number, select } from "./dom.js";

const MAX_BYTES = 100e6;
const TYPED = { time_unit: "Time unit", pressure_unit: "Pressure unit", sample_rate: "Sample rate", baseline: "Baseline" };

export class Record {
  /** `use` is given the keys of a table load. */
  constructor(use) {
    this.use = use;
    this.ask = latestOnly();
  }

  async upload(file) {
    const tooLarge = { mistakes: [{ message: `${file.name} is over the page's limit of 100 MB; name it in a case file instead` }] };
    const answer = file.size > MAX_BYTES ? tooLarge : await post(`upload?name=${encodeURIComponent(file.name)}`, file);
    if (answer.name) await this.open(answer.name);
    else byId("record").replaceChildren(...mistakeLines(answer.mistakes ?? []));
    byId("drop").scrollIntoView({ block: "nearest" });
  }

  open(file) {
    this.keys = { file };
    return this.inspect();
  }

  async inspect() {
    const facts = await this.ask("inspect", this.keys);
    if (!facts || facts.stopped) return;
    const focused = document.activeElement.id, keys = { kind: "table", ...this.keys };
    const mistakes = facts.mistakes ?? (facts.error ? [{ message: facts.error }] : null);
    byId("record").replaceChildren(
      element("h3", {}, facts.form ? `${keys.file} (${facts.form})` : keys.file),
      this.choices(facts),
      ...(mistakes ? mistakeLines(mistakes) : [...this.findings(facts), button("Use it as the slam", () => this.use(keys))]));
    if (focused.startsWith("record-")) byId(focused)?.focus();
  }

  choices({ columns = [], sheets = [] }) {
    const change = (key, read) => ({
      id: `record-${key}`,
      onchange: ({ target }) => {
        if (target.value.trim() === "") delete this.keys[key];
        else this.keys[key] = read(target.value);
        this.inspect();
      },
    });
    const list = (key, text, choices, read) => element("label", {}, text, select([["", "automatic"], ...choices], String(this.keys[key] ?? ""), change(key, read)));
    // A column is named by its heading where that is unique, so that the choice survives a change in the columns' order.
    const isNamed = (name) => /[a-z]/i.test(name) && columns.indexOf(name) === columns.lastIndexOf(name);
    const named = columns.slice(0, 500).map((name, index) => [isNamed(name) ? name : String(index), name || `column ${index}`]);
    const column = (value) => (/^\d+$/.test(value) ? Number(value) : value);
    return element("div", { class: "controls" },
      sheets.length > 1 && list("sheet", "Sheet", sheets.map((name) => [name, name]), String),
      list("time", "Time column", named, column),
      list("pressure", "Pressure column", named, column),
      Object.entries(TYPED).map(([key, text]) => element("label", {}, text, element("input", { type: "text", value: this.keys[key], ...change(key, String) }))));
  }

  findings(facts) {
    const column = (index) => `the column "${facts.columns[index] || index}"`;
    const time = facts.time_column == null ? "the sample rate" : `${column(facts.time_column)} in ${facts.time_unit}`;
    return [
      element("p", {}, `The time is read from ${time}, and the pressure from ${column(facts.pressure_column)} in ${facts.pressure_unit}. `,
        `There are ${facts.rows} rows. The rise time is ${number(1e3 * facts.rise_time, 3)} ms, and the impulse is ${number(facts.impulse, 3)} Pa s.`),
      ...facts.warnings.map(({ message }) => element("p", { class: "warning" }, element("strong", {}, "Warning: "), message)),
      facts.curve ? chart("Pressure", "kPa", facts.curve.time, facts.curve.pressure, 160) : "",
    ];
  }
}
