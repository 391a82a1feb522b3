// Making elements. A string becomes a text node, unless it is `parsed`.

export function h(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  for (const [key, value] of Object.entries(properties)) {
    if (value == null || value === false) continue;
    if (key.startsWith("on")) element.addEventListener(key.slice(2), value);
    else element.setAttribute(key, value === true ? "" : value);
  }
  return fill(element, children);
}

/** A blob of markup that the service has written, and in which it has escaped users' text. */
export async function parsed(blob) {
  const { body } = new DOMParser().parseFromString(await blob.text(), "text/html");
  return h("div", {}, [...body.childNodes]);
}

/** Replaces an element's children. Lists are flattened; null and false are left out. */
export function fill(element, ...children) {
  const kept = children.flat(Infinity).filter((child) => child != null && child !== false);
  element.replaceChildren(...kept);
  return element;
}

/** Takes the keyboard, and a screen reader, to something that has just appeared. */
export function reveal(element) {
  element.tabIndex = -1;
  element.focus({ preventScroll: true });
  element.scrollIntoView({ block: "start" });
}

/** A user's words inside ours, isolated so that right-to-left ones don't reorder the sentence. */
export const named = (name) => h("bdi", {}, name);

export const paragraph = (...children) => h("p", {}, children);

export const hint = (...children) => h("p", { class: "hint" }, children);

export const actions = (...children) => h("div", { class: "actions" }, children);

/** A title, with its controls beside it. */
export const heading = (...children) => h("div", { class: "heading" }, children);

export const section = (title, ...children) => h("section", {}, h("h2", {}, title), children);

export const disclosure = (summary, ...children) =>
  h("details", {}, h("summary", {}, summary), children);

export const button = (label, onclick, properties = {}) =>
  h("button", { type: "button", onclick, ...properties }, label);

/** A button that looks like a link. A screen reader calls it `name`, if it has one. */
export const linkButton = (label, onclick, name) =>
  button(label, onclick, { class: "link", "aria-label": name });
