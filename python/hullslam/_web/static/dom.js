// Building blocks of the page. Text is only ever added as text nodes, so a user's names never become markup.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat().filter((child) => child != null && child !== false));
  return node;
}

export const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const svgElement = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

export const button = (text, onclick, attributes = {}) => element("button", { type: "button", onclick, ...attributes }, text);

/** A list to choose from. Each choice is a value and its text. */
export function select(choices, chosen, attributes = {}) {
  const options = choices.map(([value, text]) => element("option", { value, selected: value === chosen }, text));
  return element("select", attributes, options);
}

export function number(value, digits = 4) {
  if (typeof value !== "number") return value ?? "–";
  return value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential(1) : String(Number(value.toPrecision(digits)));
}

export const capitalised = (text) => text.charAt(0).toUpperCase() + text.slice(1);

export const mistakeLines = (mistakes) => mistakes.map(({ message }) => element("p", { class: "mistake" }, message));

export function table(headings, rows, isFailed = () => false) {
  const kinds = headings.map((_, k) => (rows.some((row) => typeof row[k] === "number") ? "number" : null));
  const head = element("tr", {}, headings.map((text, k) => element("th", { scope: "col", class: kinds[k] }, text)));
  const body = rows.map((row, index) =>
    element("tr", { class: isFailed(index) && "failed" }, row.map((cell, k) => element("td", { class: kinds[k] }, number(cell)))));
  return element("div", { class: "scroll", tabindex: 0 }, element("table", {}, element("thead", {}, head), element("tbody", {}, body)));
}

/** Round values that divide a range into about `count` parts. */
export function ticks(low, high, count) {
  const rough = (high - low) / count || 1, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= rough), found = [];
  for (let k = Math.ceil(low / step - 1e-9); k * step <= high + 1e-9 * step; k++) found.push(k * step);
  return found;
}
