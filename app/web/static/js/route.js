// Where the user is, kept in the address as `#view?corpus=…&author=…`.

import { h } from "./ui/dom.js";

export function currentRoute() {
  const [view, query] = location.hash.slice(1).split("?");
  return { ...Object.fromEntries(new URLSearchParams(query)), view };
}

export const linkTo = (view, parameters) => `#${view}?${new URLSearchParams(parameters)}`;

export const link = (words, view, parameters, looks) =>
  h("a", { href: linkTo(view, parameters), ...looks }, words);

/** Goes to a view of a page that has forgotten everything. */
export function startAfresh(view) {
  history.replaceState(null, "", `#${view}`);
  location.reload();
}

/** Going to where one already is refreshes the view. */
export function goTo(view, parameters) {
  const before = location.href;
  location.hash = linkTo(view, parameters);
  if (location.href === before) dispatchEvent(new Event("hashchange"));
}

let draft = null;

/** Goes to a question with its text. The text stays out of the address, and so of the history. */
export function handOver(view, corpus, fields) {
  draft = fields;
  goTo(view, { corpus });
}

/** What was handed over, once. */
export function takeDraft() {
  const taken = draft;
  draft = null;
  return taken;
}
