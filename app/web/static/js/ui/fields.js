// The controls of a form.

import { h } from "./dom.js";

export const textInput = (properties) =>
  h("input", {
    type: "text",
    dir: "auto",
    autocomplete: "off",
    spellcheck: "false",
    ...properties,
  });

export const numberInput = (properties) => h("input", { type: "number", ...properties });

export const optionsOf = (names) => names.map((name) => new Option(name, name));

/** `choices` maps each value to its words. */
export function select(choices, properties) {
  const options = Object.entries(choices).map(([value, words]) => new Option(words, value));
  return h("select", properties, options);
}

/** A label, whose `control` is the box. */
export const checkbox = (words, properties) =>
  h("label", { class: "inline" }, h("input", { type: "checkbox", ...properties }), words);

export const field = (label, control, kind = "field") =>
  h("label", { class: kind }, h("span", {}, label), control);

export const inlineField = (label, control) => field(label, control, "inline");

export const fieldRow = (...fields) => h("div", { class: "fields" }, fields);

/** What an element's named controls hold. A line of text is trimmed, and a longer text is not. */
export function valuesIn(element) {
  const valueOf = ({ type, checked, value }) =>
    type === "checkbox" ? checked : type === "textarea" ? value : value.trim();
  const controls = [...element.querySelectorAll("[name]")];
  return Object.fromEntries(controls.map((control) => [control.name, valueOf(control)]));
}

let sets = 0;

/** Radio buttons that each show their own fields. `choices` maps a value to `[words, ...fields]`. */
export function alternatives(title, choices) {
  const name = `alternatives-${++sets}`;
  const [radios, panels] = [h("div", { class: "radios" }), {}];
  for (const [value, [words, ...fields]] of Object.entries(choices)) {
    const radio = h("input", { type: "radio", name, value, onchange: () => choose(value) });
    radios.append(h("label", { class: "inline" }, radio, words));
    panels[value] = h("div", {}, fields);
  }
  const radioOf = (value) => radios.querySelector(`[value=${value}]`);
  const offer = (value, offered) => (radioOf(value).parentElement.hidden = !offered);

  function choose(wanted) {
    radioOf(wanted).checked = true;
    for (const [value, panel] of Object.entries(panels)) panel.hidden = value !== wanted;
  }

  choose(Object.keys(choices)[0]);
  const element = h("fieldset", {}, h("legend", {}, title), radios, Object.values(panels));
  return { element, choose, offer, value: () => radios.querySelector(":checked").value };
}
