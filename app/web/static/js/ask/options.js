// The options of a question. Each is `{ element, values() }`, where that gives the API's fields.

import { readingOptions } from "../reading.js";
import { authorInput } from "../suggestions.js";
import { button, disclosure, h, hint, named } from "../ui/dom.js";
import { field, numberInput, select } from "../ui/fields.js";

const CUES = {
  "": "As the corpus is set",
  all: "Everything",
  style: "Style alone",
  words: "Words alone",
};
const ON_CUES =
  "Style alone ignores layout, greetings, sign-offs, names and subject words. Choose it if the text was retyped, may be forged, or shares a subject with one author. Words alone ignores punctuation, capitals and accents. Choose it if the texts come from different editions.";

/** The options, and under them those for reading files. */
export function optionPanel(all) {
  const reading = readingOptions();
  const elements = all.map(({ element }) => element);
  const element = disclosure("Options", h("div", { class: "options" }, elements), reading.element);
  const options = () => Object.assign({}, ...all.map((option) => option.values()));
  const showCount = () => {
    const set = Object.keys(options()).length;
    element.firstChild.textContent = set > 0 ? `Options (${set} set)` : "Options";
  };
  element.addEventListener("invalid", () => (element.open = true), { capture: true });
  for (const type of ["change", "click", "keyup"]) element.addEventListener(type, showCount);
  return { element, values: () => ({ options: options(), reading: reading.values() }) };
}

/** `words` explain it, and `read` turns its text into the field's value. An empty one is not sent. */
export function option(name, label, control, words, read = String) {
  control.name = name;
  const values = () => (control.value.trim() ? { [name]: read(control.value) } : {});
  return { element: h("div", {}, field(label, control), words && hint(words)), values };
}

export const numberOption = (name, label, limits) =>
  option(name, label, numberInput(limits), null, Number);

export function priorOption(name, label, placeholder, words) {
  const input = numberInput({ min: 0, max: 100, step: "any", placeholder });
  return option(name, label, input, words, (percent) => percent / 100);
}

export const cuesOption = () => option("cues", "What to read", select(CUES), ON_CUES);

/** A list of the corpus's authors, typed one at a time. */
export function authorsOption(name, label, corpus) {
  const [names, chips] = [new Set(), h("div", { class: "actions chips" })];
  const typed = authorInput(corpus, { placeholder: "Type a name, then Enter", onchange: add });
  typed.addEventListener("keydown", (event) => event.key === "Enter" && add(event));

  function add(event) {
    event.preventDefault();
    const author = typed.value.trim();
    typed.value = "";
    if (!author || names.has(author)) return;
    const remove = () => {
      names.delete(author);
      chip.remove();
      typed.focus();
    };
    const chip = button([named(author), " ×"], remove, { "aria-label": `Remove ${author}` });
    names.add(author);
    chips.append(chip);
  }

  const words = hint("By default, every author of the corpus.");
  const values = () => (names.size > 0 ? { [name]: [...names] } : {});
  return { element: h("div", {}, field(label, typed), chips, words), values };
}
