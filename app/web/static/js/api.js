// Calls to the public API. URLs are relative, so the page works behind a path prefix.

import { askForKey, storedKey } from "./key.js";

export class ApiError extends Error {
  constructor(problem) {
    super(problem.detail);
    Object.assign(this, { status: problem.status, code: problem.code, problem });
  }

  /** Whether what was sent is at fault, and not the key, the corpus or the service. */
  get blamesInput() {
    return [400, 413, 415, 422].includes(this.status);
  }
}

function urlOf(path, query) {
  const parameters = new URLSearchParams();
  for (const [name, values] of Object.entries(query)) {
    for (const value of [values].flat())
      if (value != null && value !== "") parameters.append(name, value);
  }
  return `${path}?${parameters}`;
}

// XMLHttpRequest, because fetch cannot report an upload's progress.
function send(method, path, { corpus, query, json, body, signal, onUpload }, key) {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const call = new XMLHttpRequest();
    const abort = () => call.abort();
    call.open(method, urlOf(path, { corpus, ...query }));
    call.responseType = "blob";
    if (key) call.setRequestHeader("Authorization", `Bearer ${key}`);
    if (json) call.setRequestHeader("Content-Type", "application/json");
    if (onUpload) call.upload.onprogress = (event) => onUpload(event.loaded / event.total);
    call.onload = () => resolve(call);
    call.onabort = () => reject(signal?.reason ?? new DOMException("Cancelled.", "AbortError"));
    call.onerror = () => {
      const detail = "The service could not be reached. Check that it is running, and try again.";
      reject(new ApiError({ status: 0, code: "unreachable", detail }));
    };
    call.onloadend = () => signal?.removeEventListener("abort", abort);
    signal?.addEventListener("abort", abort);
    call.send(json ? JSON.stringify(json) : body);
  });
}

async function problemOf(call) {
  if (call.getResponseHeader("Content-Type")?.includes("problem+json"))
    return JSON.parse(await call.response.text());
  const detail = `The server answered with error ${call.status}.`;
  return { status: call.status, title: call.statusText, code: "unknown", detail };
}

export async function requestBlob(method, path, options = {}) {
  for (;;) {
    const key = storedKey();
    const call = await send(method, path, options, key);
    if (call.status < 400) return call.response;
    if (call.status !== 401 || !(await askForKey({ refused: Boolean(key) })))
      throw new ApiError(await problemOf(call));
  }
}

export async function request(method, path, options) {
  const text = await (await requestBlob(method, path, options))?.text();
  return text ? JSON.parse(text) : null;
}

export const get = (path, query) => request("GET", path, { query });

export const staticFile = (path) => requestBlob("GET", `static/${path}`);

export function namedPath(collection, name) {
  if (name === "." || name === "..") {
    throw new Error(`A browser cannot put the name “${name}” in an address. Use the API for it.`);
  }
  return `${collection}/${encodeURIComponent(name)}`;
}
