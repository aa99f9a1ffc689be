// The controls for one key: a text box or a list, with a slider for a number.

import { element, select } from "./dom.js";
import { asText, fromText } from "./schema.js";

const AMOUNT = /^([-+]?\d*\.?\d+) ?([A-Za-z][\w/]*)?$/;
const lists = new Map();

/** The id of a list of suggestions. Fields with the same suggestions share one. */
function suggestions(values) {
  const key = values.join("\n");
  if (!lists.has(key)) {
    lists.set(key, `suggestions-${lists.size}`);
    document.body.append(element("datalist", { id: lists.get(key) }, values.map((value) => element("option", { value }))));
  }
  return lists.get(key);
}

/** Sets a slider to run from about a quarter to twice the number in the text. It is hidden for any other text. */
function fit(slider, text, isCount) {
  const size = Number(AMOUNT.exec(text.trim())?.[1]);
  slider.hidden = isCount ? !Number.isInteger(size) : !size;
  if (slider.hidden) return;
  const power = 10 ** Math.floor(Math.log10(Math.abs(size) || 1)), step = isCount ? 1 : power / (Math.abs(size) < 3 * power ? 20 : 10);
  const ends = isCount ? [0, Math.max(2 * size, 8)] : [size / 4, 2 * size].sort((a, b) => a - b);
  const [min, max] = ends.map((end) => Number((Math.round(end / step) * step).toPrecision(6)));
  Object.assign(slider, { min, max, step, value: size });
}

function sliderFor(box, name, isCount) {
  const slider = element("input", { type: "range", "aria-label": `${name} slider` });
  const sync = () => fit(slider, box.value, isCount);
  slider.addEventListener("input", () => {
    const unit = AMOUNT.exec(box.value.trim())?.[2];
    box.value = Number(Number(slider.value).toPrecision(6)) + (unit ? ` ${unit}` : "");
    slider.setAttribute("aria-valuetext", box.value);
    box.dispatchEvent(new CustomEvent("input"));
  });
  box.addEventListener("input", (event) => event instanceof CustomEvent || sync());
  sync();
  return slider.hidden ? null : slider;
}

/** The controls for a value that is typed or chosen. `set` is given each new value, or undefined to leave the key out. */
export function controls({ id, name, forms, value, fallback, set }) {
  const named = forms.flatMap((form) => form.enum ?? (form.type === "boolean" ? [true, false] : []));
  if (forms.length && forms.every((form) => form.enum || form.type === "boolean")) {
    const values = [...new Set([...named, ...(value == null ? [] : [value])])];
    const choices = values.map((each) => [asText(each), asText(each).replaceAll("_", " ")]);
    const blank = name === "Kind" && value != null ? [] : [["", fallback == null ? "" : `default (${asText(fallback)})`]];
    const onchange = (event) => set(values.find((each) => asText(each) === event.target.value));
    return [select([...blank, ...choices], asText(value), { id, onchange })];
  }
  const offered = [...named.map(asText), ...new Set(forms.flatMap((form) => form.examples ?? []))];
  const unit = forms.find((form) => form.unit)?.unit;
  const placeholder = fallback ? `${asText(fallback)} ${unit ?? ""}` : unit && `${unit}, or type a unit`;
  const box = element("input", { id, type: "text", value: asText(value), placeholder, spellcheck: "false", list: offered.length > 0 && suggestions(offered) });
  box.addEventListener("input", () => set(fromText(box.value, forms)));
  const isCount = forms.length === 1 && forms[0].type === "integer";
  return [box, (isCount || forms.some((form) => form.type === "number")) && sliderFor(box, name, isCount)];
}
