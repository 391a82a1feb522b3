import { authorSuggestions } from "../suggestions.js";
import { textInput } from "../ui/dialog.js";
import { button, disclosure, field, fill, h, hint, named } from "../ui/dom.js";

/** Who is ranked, and how. `values()` gives the API's options. */
export function rankingOptions(corpus, ...extra) {
  const candidates = new Set();
  const chips = h("div", { class: "actions chips" });
  const suggestions = authorSuggestions(corpus);
  const onkeydown = (event) => {
    if (event.key !== "Enter") return;
    event.preventDefault();
    addTyped();
  };
  const typed = textInput({
    ...suggestions.properties,
    placeholder: "Type a name, then Enter",
    onkeydown,
    onchange: addTyped,
  });
  const prior = h("input", {
    type: "number",
    min: 0,
    max: 100,
    step: "any",
    placeholder: "default",
  });
  const top = h("input", { type: "number", min: 1, value: 10, required: true });
  const summary = h("span", {}, "Options");

  function addTyped() {
    if (!typed.value.trim()) return;
    candidates.add(typed.value.trim());
    typed.value = "";
    showCandidates();
  }

  function showCandidates() {
    const remove = (name) => {
      candidates.delete(name);
      showCandidates();
      typed.focus();
    };
    fill(
      chips,
      [...candidates].map((name) =>
        button([named(name), " ×"], () => remove(name), { "aria-label": `Remove ${name}` }),
      ),
    );
    summary.textContent =
      candidates.size > 0 ? `Options (only ${candidates.size} of the authors)` : "Options";
  }

  const element = disclosure(
    summary,
    h(
      "div",
      { class: "fields" },
      field("Only these candidates", typed),
      field("Prior for “none of these” (%)", prior),
      field("Authors to list", top),
    ),
    chips,
    suggestions.element,
    hint(
      "The prior is how likely you thought it, before this test, that the author is not among the candidates.",
    ),
    extra,
  );
  element.addEventListener("invalid", () => (element.open = true), { capture: true });

  const values = () => ({
    top: top.valueAsNumber,
    candidates: candidates.size > 0 ? [...candidates] : undefined,
    unknown_prior: prior.value === "" ? undefined : prior.valueAsNumber / 100,
  });
  return { element, values };
}
