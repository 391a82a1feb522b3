// The options that several questions share.

import { authorInput } from "../suggestions.js";
import { button, disclosure, fill, h, hint, named } from "../ui/dom.js";
import { field } from "../ui/fields.js";

/** Each option is `{ element, values() }`, where `values()` gives the API's fields. */
export function optionPanel(options, ...extra) {
  const element = disclosure(
    "Options",
    h(
      "div",
      { class: "options" },
      options.map((option) => option.element),
    ),
    extra,
  );
  const values = () => Object.assign({}, ...options.map((option) => option.values()));
  const showCount = () => {
    const set = Object.values(values()).filter((value) => value !== undefined).length;
    element.firstChild.textContent = set > 0 ? `Options (${set} set)` : "Options";
  };
  element.addEventListener("invalid", () => (element.open = true), { capture: true });
  for (const type of ["change", "click", "keyup"]) element.addEventListener(type, showCount);
  return { element, values };
}

const explained = (label, control, words, ...more) =>
  h("div", {}, field(label, control), more, words && hint(words));

/** `choices` are `[value, words]`. The first is the default, and is not sent. */
export function choiceOption(name, label, choices, words) {
  const select = h(
    "select",
    { name },
    choices.map(([value, text]) => h("option", { value }, text)),
  );
  const values = () => ({ [name]: select.selectedIndex > 0 ? select.value : undefined });
  return { element: explained(label, select, words), values };
}

/** The number is sent divided by `per`. */
export function numberOption(name, label, limits, words, per = 1) {
  const input = h("input", { type: "number", ...limits });
  const values = () => ({ [name]: input.value === "" ? undefined : input.valueAsNumber / per });
  return { element: explained(label, input, words), values };
}

export const priorOption = (name, label, placeholder, words) =>
  numberOption(name, label, { min: 0, max: 100, step: "any", placeholder }, words, 100);

export const cuesOption = () =>
  choiceOption(
    "cues",
    "What to read",
    [
      ["", "As the corpus is set"],
      ["all", "Everything"],
      ["style", "Style alone"],
      ["words", "Words alone"],
    ],
    "Style alone ignores layout, greetings, sign-offs, names and subject words. Choose it if the text was retyped, may be forged, or shares a subject with one author. Words alone ignores punctuation, capitals and accents. Choose it if the texts come from different editions.",
  );

/** A list of the corpus's authors, typed one at a time. */
export function authorsOption(name, label, corpus) {
  const names = new Set();
  const chips = h("div", { class: "actions chips" });
  const typed = authorInput(corpus, {
    placeholder: "Type a name, then Enter",
    onchange: addTyped,
    onkeydown(event) {
      if (event.key !== "Enter") return;
      event.preventDefault();
      addTyped();
    },
  });

  function addTyped() {
    if (!typed.value.trim()) return;
    names.add(typed.value.trim());
    typed.value = "";
    show();
  }

  function show() {
    const remove = (author) => {
      names.delete(author);
      show();
      typed.focus();
    };
    fill(
      chips,
      [...names].map((author) =>
        button([named(author), " ×"], () => remove(author), { "aria-label": `Remove ${author}` }),
      ),
    );
  }

  return {
    element: explained(label, typed, "By default, every author of the corpus.", chips),
    values: () => ({ [name]: names.size > 0 ? [...names] : undefined }),
  };
}
