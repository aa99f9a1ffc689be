// Requests to the server, and the progress bar that appears when one takes long.

import { byId } from "./dom.js";

const DELAY_MS = 400;
let unanswered = 0, timer = null;

export const get = async (path) => (await fetch(`api/${path}`)).json();

async function showProgress() {
  byId("busy").hidden = false;
  const { share } = await get("progress").catch(() => ({}));
  if (share == null) byId("progress").removeAttribute("value");
  else byId("progress").value = share;
}

/** Gives a Blob, or an object that has either the answer, `mistakes` or `stopped`. */
export async function post(path, body) {
  if (unanswered++ === 0) timer = setInterval(showProgress, DELAY_MS);
  try {
    const answer = await fetch(`api/${path}`, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) });
    if (answer.status === 403) throw new Error("refused");
    return await (answer.headers.get("content-type").includes("json") ? answer.json() : answer.blob());
  } catch {
    return { mistakes: [{ path: [], message: "hullslam does not answer. Start hullslam serve again, and open its new address." }] };
  } finally {
    if (--unanswered === 0) {
      clearInterval(timer);
      byId("busy").hidden = true;
    }
  }
}

/** A function like `post` that gives null if it has been called again, or forgotten, before the answer came. */
export function latestOnly() {
  let count = 0;
  const ask = async (path, body) => {
    const own = ++count, answer = await post(path, body);
    return own === count ? answer : null;
  };
  ask.forget = () => count++;
  return ask;
}
