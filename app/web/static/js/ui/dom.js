// Elements are only ever made here. A string becomes a text node, unless it is `parsed`.

function configure(element, properties, children) {
  for (const [key, value] of Object.entries(properties)) {
    if (value == null || value === false) continue;
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else if (key === "style") Object.assign(element.style, value);
    else element.setAttribute(key, value === true ? "" : value);
  }
  return fill(element, children);
}

export function h(tag, properties = {}, ...children) {
  return configure(document.createElement(tag), properties, children);
}

/** The nodes of markup that the service has written, and in which it has escaped users' text. */
export const parsed = (markup) => [
  ...new DOMParser().parseFromString(markup, "text/html").body.childNodes,
];

/** A link to where the manual explains a term, such as a warning's code. */
export const manualLink = (term) => [
  " ",
  h(
    "a",
    { href: `manual?${new URLSearchParams({ term })}`, target: "_blank" },
    "More in the manual",
  ),
];

/** Replaces an element's children. Lists are flattened; null and false are left out. */
export function fill(element, ...children) {
  const kept = children.flat(Infinity).filter((child) => child != null && child !== false);
  element.replaceChildren(...kept);
  return element;
}

/** A user's words inside ours, isolated so that right-to-left ones don't reorder the sentence. */
export const named = (name) => h("bdi", {}, name);

export const hint = (...children) => h("p", { class: "hint" }, children);

export const button = (label, onclick, properties = {}) =>
  h("button", { type: "button", onclick, ...properties }, label);

export const field = (label, control) =>
  h("label", { class: "field" }, h("span", {}, label), control);

export const section = (title, ...children) => h("section", {}, h("h2", {}, title), children);

export const disclosure = (summary, ...children) =>
  h("details", {}, h("summary", {}, summary), children);

/** Takes the keyboard, and a screen reader, to something that has just appeared. */
export function reveal(element) {
  element.tabIndex = -1;
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "start" });
}

/** Terms with their values. Pairs without a value are left out. */
export function facts(pairs, kind = "facts") {
  const known = pairs.filter(([, value]) => value != null);
  return h(
    "dl",
    { class: kind },
    known.map(([term, value]) => h("div", {}, h("dt", {}, term), h("dd", {}, value))),
  );
}
