// The forms of a case, built from its JSON Schema. They edit the case in place, so keys that they do not know are kept.

import { button, byId, capitalised, element } from "./dom.js";
import { controls } from "./field.js";
import { isTable } from "./schema.js";

const SECTIONS = { panel: "Panel", material: "Metal", load: "Load", criterion: "Criteria", probe: "Probes", report: "Title block" };
const FIRST = ["panel", "material", "load", "criterion"];
// These stand before "More keys" even when the case leaves them out.
const USUAL = ["thickness", "longitudinals", "profile", "grade"];
// Of a longer list of tables, only the first is unfolded.
const MAX_UNFOLDED = 3;
const NEW_ITEMS = { load: { kind: "static", pressure: "50 kPa" }, criterion: { kind: "von_mises" } };

const words = (key) => capitalised(String(key).replaceAll("_", " "));
const idOf = (path) => `key-${path.map(encodeURIComponent).join(".")}`;
const own = (node, key) => (node !== null && typeof node === "object" && Object.hasOwn(node, key) ? node[key] : undefined);

export class Form {
  constructor(schema, keys, onChange) {
    Object.assign(this, { schema, keys, onChange, unfolded: new Map(), mistakes: [] });
  }

  get(path) {
    return path.reduce(own, this.keys);
  }

  /** Sets or, with undefined, removes a key. A table that this leaves empty is removed too, unless it is in a list. */
  set(path, value) {
    const above = path.slice(0, -1), key = path.at(-1);
    if (value !== undefined && (this.get(above) === null || typeof this.get(above) !== "object")) this.set(above, typeof key === "number" ? [] : {});
    const table = this.get(above);
    if (value !== undefined) table[key] = value;
    else if (Array.isArray(table)) table.splice(key, 1);
    else if (isTable(table)) delete table[key];
    if (table && above.length && !Object.keys(table).length && typeof above.at(-1) !== "number") this.set(above, undefined);
  }

  /** Makes an edit that changes which fields there are, and puts the focus on the key at `focus`. */
  restructure(path, value, focus = path) {
    this.set(path, value);
    this.reveal(focus);
    this.render();
    const target = byId(idOf(focus)) ?? byId(idOf(focus.slice(0, 1)));
    (target?.matches("input, select") ? target : target?.querySelector("input, select, button"))?.focus();
    this.onChange();
  }

  reveal(path) {
    path.forEach((_, depth) => this.unfolded.set(idOf(path.slice(0, depth + 1)), true));
  }

  render() {
    const { properties } = this.schema.root, scrolled = byId("form").scrollTop;
    const keys = [...new Set([...FIRST, ...Object.keys(properties), ...Object.keys(this.keys)])];
    const section = (key) => this.foldable(idOf([key]), SECTIONS[key] ?? words(key), FIRST.includes(key), () => this.key([key], own(properties, key) ?? {}, true));
    byId("form").replaceChildren(...keys.filter((key) => !["$schema", "format"].includes(key) || key in this.keys).map(section));
    byId("form").scrollTop = scrolled;
    this.showMistakes(this.mistakes);
  }

  /** Its content is built when it is first unfolded, since a case may have thousands of panels. */
  foldable(id, title, isOpen, content) {
    const open = this.unfolded.get(id) ?? isOpen, details = element("details", { open }, element("summary", {}, title), open && content());
    details.addEventListener("toggle", () => {
      this.unfolded.set(id, details.open);
      if (details.open && details.children.length === 1) {
        details.append(...[content()].flat());
        this.showMistakes(this.mistakes);
      }
    });
    return details;
  }

  key(path, schema, isSection = false) {
    const value = this.get(path), table = this.schema.table(schema), item = this.schema.listedTable(schema);
    const typed = this.schema.typedForms(schema), title = isSection ? null : words(path.at(-1));
    const isFree = value == null && (!typed.length || isSection || (item && !typed.some((form) => form.type === "string")));
    if (item && ((Array.isArray(value) && value.every(isTable)) || (isFree && !table))) return this.list(path, item, title);
    if (table && (isTable(value) || isFree)) {
      const more = item && value && button("Add another group", () => this.restructure(path, [value, {}], [...path, 1]), { class: "small" });
      return this.group(path, title, [...this.table(path, table), more]);
    }
    return this.field(path, schema, typed, table, item);
  }

  group(path, title, content) {
    const mistake = element("p", { class: "mistake", id: `${idOf(path)}-mistake` });
    return element(title ? "fieldset" : "div", { id: idOf(path) }, title && element("legend", {}, title), mistake, content);
  }

  table(path, general) {
    const value = this.get(path) ?? {}, { properties, required = [] } = this.schema.ofKind(general, value.kind);
    const keys = [...new Set([...Object.keys(properties), ...Object.keys(value)])];
    const isEmpty = !Object.keys(value).length && keys.length <= 6;
    const shown = keys.filter((key) => isEmpty || required.includes(key) || key in value || USUAL.includes(key));
    const fields = (some) => some.map((key) => this.key([...path, key], own(properties, key) ?? {}));
    const others = keys.filter((key) => !shown.includes(key));
    return [...fields(shown), ...(others.length ? [this.foldable(`${idOf(path)}-more`, "More keys", false, () => fields(others))] : [])];
  }

  list(path, item, title) {
    const items = this.get(path) ?? [], noun = String(path.at(-1));
    const entry = (value, index) => {
      const place = [...path, index], name = String(value.name ?? `${words(noun)} ${index + 1}`);
      const remove = button("Remove", () => this.restructure(place, undefined, path), { class: "small", "aria-label": `Remove ${name}` });
      const content = () => this.group(place, [name, remove], this.table(place, item));
      return items.length > MAX_UNFOLDED ? this.foldable(idOf(place), name, index === 0, content) : content();
    };
    const { name, ...last } = items.at(-1) ?? {}, added = own(NEW_ITEMS, noun) ?? last;
    const add = button("Add", () => this.restructure([...path, items.length], structuredClone(added)), { class: "small", "aria-label": `Add to ${noun}` });
    return this.group(path, title, [...items.map(entry), add]);
  }

  field(path, schema, forms, table, item) {
    const id = idOf(path), name = words(path.at(-1)), value = this.get(path);
    const set = (next) => {
      if (path.at(-1) === "kind" && path.length === 3) return this.changeKind(path.slice(0, -1), next);
      this.set(path, next);
      this.onChange();
    };
    const [input, slider] = controls({ id, name, forms, value, fallback: schema.default, set });
    input.setAttribute("aria-describedby", `${id}-help ${id}-mistake`);
    const asTable = () => this.restructure(path, !table ? [{}] : typeof this.get(path) === "string" && table.properties.grade ? { grade: this.get(path) } : {});
    const expand = !slider && (table || (item && value == null)) && button("Give keys", asTable, { class: "small", "aria-label": `Give the keys of ${name}` });
    const help = schema.description && element("p", { class: "help", id: `${id}-help` }, schema.description.replaceAll("`", ""));
    return element("div", { class: "field" }, element("label", { for: id }, name), input, slider, expand, help, element("p", { class: "mistake", id: `${id}-mistake` }));
  }

  /** Changes the kind of a load or a criterion, and keeps the keys that the new kind has too. */
  changeKind(path, kind) {
    const { properties } = this.schema.ofKind(this.schema.listedTable(this.schema.root.properties[path[0]]), kind);
    const kept = Object.entries(this.get(path)).filter(([key]) => key in properties);
    this.restructure(path, { ...Object.fromEntries(kept), kind }, [...path, "kind"]);
  }

  /** Writes each mistake beside its key, or beside the nearest table around it that is unfolded. */
  showMistakes(mistakes) {
    this.mistakes = mistakes;
    for (const line of byId("form").querySelectorAll(".mistake")) line.textContent = "";
    for (const input of byId("form").querySelectorAll("[aria-invalid]")) input.removeAttribute("aria-invalid");
    for (const { path, message } of mistakes) {
      const id = path.map((_, k) => idOf(path.slice(0, path.length - k))).find((each) => byId(`${each}-mistake`));
      if (!id) continue;
      byId(`${id}-mistake`).append(`${capitalised(message.replace(/^[\w.]+: /, ""))} `);
      if (byId(id).matches("input, select")) byId(id).setAttribute("aria-invalid", "true");
    }
  }

  /** Unfolds the form down to a key, and puts the focus there. */
  goTo(path) {
    this.reveal(path);
    path.forEach((_, depth) => this.get(path.slice(0, depth + 1)) === undefined && this.unfolded.set(`${idOf(path.slice(0, depth))}-more`, true));
    this.render();
    const target = path.map((_, k) => byId(idOf(path.slice(0, path.length - k)))).find(Boolean);
    (target?.matches("input, select") ? target : target?.querySelector("input, select, button"))?.focus();
  }
}
