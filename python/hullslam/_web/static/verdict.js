// The verdict, with the checks and the warnings. It is always given in words as well as in colour.

import { button, byId, capitalised, element, table } from "./dom.js";

const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function showWord(text, kind = "") {
  byId("verdict-word").textContent = text;
  byId("verdict-word").className = `badge ${kind}`;
}

// A utilisation above 1 is rounded up, so that a failure never reads as 1.
const utilisation = (value) => (value == null ? null : Math.max(Number(value.toFixed(2)), value > 1 ? 1.01 : 0));

export function showVerdict({ passed, checks, warnings, counts }) {
  showWord((passed ? "✓ PASS" : "✗ FAIL") + (counts.warnings ? `, ${counted(counts.warnings, "warning")}` : ""), passed ? "pass" : "fail");
  const rows = checks.map((row) =>
    [row.panel, capitalised(row.check), row.value, row.limit, row.unit, utilisation(row.utilisation), row.passed ? "pass" : "FAIL"]);
  const notes = [
    ...checks.filter((row) => row.failure).map((row) => [`${row.panel}, ${row.check}: `, row.failure]),
    ...warnings.map((row) => [row.panel ? `Warning for ${row.panel}: ` : "Warning: ", row.message]),
  ].map(([lead, text]) => element("p", { class: "warning" }, element("strong", {}, lead), text));
  byId("verdict").replaceChildren(
    element("h2", {}, passed ? "PASS: every check passes" : `FAIL: ${counts.failed} of ${counted(counts.checks, "check")}`),
    notes.length ? element("div", { class: "scroll", tabindex: 0 }, notes) : "",
    table(["Panel", "Check", "Value", "Limit", "Unit", "Utilisation", "Result"], rows, (index) => !checks[index].passed));
}

/** `goTo` is given the path of a mistake that the user wants to see. */
export function showMistakes(mistakes, goTo) {
  showWord("No result");
  const line = ({ path, message }) =>
    element("p", { class: "mistake" }, `${message} `, path.length > 0 && button("Go to the field", () => goTo(path), { class: "small" }));
  byId("verdict").replaceChildren(element("h2", {}, `No result: the case has ${counted(mistakes.length, "mistake")}`), ...mistakes.slice(0, 50).map(line));
}

export function showStopped(runAgain) {
  showWord("No result");
  byId("verdict").replaceChildren(element("h2", {}, "No result: the run was stopped"), button("Run again", runAgain));
}
