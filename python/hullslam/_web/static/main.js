// Connects the forms to the results. Every edit goes to the server at once, which keeps it and cancels older work.

import { get, latestOnly, post } from "./api.js";
import { byId, element, mistakeLines, table } from "./dom.js";
import { Form } from "./form.js";
import { Record } from "./record.js";
import { Response } from "./response.js";
import { Schema } from "./schema.js";
import { showMistakes, showStopped, showVerdict, showWord } from "./verdict.js";

const state = await get("state"), askRun = latestOnly(), askStudy = latestOnly();
const form = new Form(new Schema(state.schema), state.case, run);
const listed = (key, otherwise) => (Array.isArray(form.keys[key]) ? form.keys[key] : otherwise);
const response = new Response(() => form.restructure(["criterion"], [...listed("criterion", [{ kind: "von_mises" }]), { kind: "permanent_set" }]));
const record = new Record((load) => form.restructure(["load"], [load, ...listed("load", []).filter((each) => each.kind === "static")]));
let edit = state.edit, panel = null;

function notify(mistakes = []) {
  byId("notice").hidden = !mistakes.length;
  byId("notice").textContent = mistakes.map(({ message }) => message).join(" ");
}

async function run() {
  const keys = structuredClone(form.keys), slow = setTimeout(() => showWord("Running"), 400);
  edit = Math.max(edit + 1, Date.now());
  response.forget();
  askStudy.forget();
  notify();
  byId("study").replaceChildren();
  byId("results").classList.add("outdated");
  const answer = await askRun("run", { case: keys, edit, panel });
  clearTimeout(slow);
  if (!answer) return;
  if (answer.mistakes) showMistakes(answer.mistakes, (path) => form.goTo(path));
  else if (answer.stopped) showStopped(run);
  else showVerdict(answer);
  form.showMistakes(answer.mistakes ?? []);
  response.show(keys, answer);
  byId("results").classList.remove("outdated");
}

async function study(name) {
  byId("study").replaceChildren(element("p", { class: "caption" }, "Running."));
  const answer = await askStudy(`study/${name}`, { case: form.keys });
  if (!answer) return;
  const tables = answer.tables?.flatMap(({ title, headings, rows }) => [element("h3", {}, title), table(headings, rows)]);
  byId("study").replaceChildren(...(tables ?? (answer.mistakes ? mistakeLines(answer.mistakes) : [element("p", {}, "It was stopped.")])));
}

async function download(name) {
  const answer = await post(`download/${name}`, { case: form.keys });
  notify(answer.mistakes);
  if (!(answer instanceof Blob)) return;
  const href = URL.createObjectURL(answer);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

async function openCase(file) {
  const answer = await post("open", file);
  if (!answer.case) return notify(answer.mistakes);
  Object.assign(form, { keys: answer.case, mistakes: [] }).render();
  run();
}

async function upload(file) {
  await record.upload(file);
  // The case may name this file already.
  if (JSON.stringify(form.keys).includes(JSON.stringify(record.keys?.file ?? null))) run();
}

function onFile(id, take) {
  byId(id).addEventListener("change", async ({ target }) => {
    if (target.files.length) await take(target.files[0]);
    target.value = "";
  });
}

onFile("open", openCase);
onFile("upload", upload);
for (const type of ["dragover", "dragleave", "drop"]) {
  document.body.addEventListener(type, (event) => {
    if (!event.dataTransfer.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.toggle("dragging", type === "dragover");
    const [file] = type === "drop" ? event.dataTransfer.files : [];
    if (file) (/\.(toml|json)$/i.test(file.name) ? openCase : upload)(file);
  });
}
for (const each of document.querySelectorAll("[data-study]")) each.addEventListener("click", () => study(each.dataset.study));
for (const each of document.querySelectorAll("[data-download]")) each.addEventListener("click", () => download(each.dataset.download));
byId("stop").addEventListener("click", () => post("stop", {}));
byId("form").addEventListener("submit", (event) => event.preventDefault());
byId("panel").addEventListener("change", ({ target }) => {
  panel = target.value;
  run();
});

form.render();
await run();
if (state.uploads.length) record.open(state.uploads.at(-1));
