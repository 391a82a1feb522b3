import { forgetKey, storedKey } from "./key.js";
import { currentRoute, goTo, linkTo } from "./route.js";
import { button, fill, h } from "./ui/dom.js";

/** Adds the tabs and the choice of corpus to `header`, and returns what keeps them current. */
export function masthead(header, views) {
  const { home, ...others } = views;
  const tabs = Object.entries(others).map(([view, { title }]) => [view, h("a", {}, title)]);
  const choice = h("select", {
    "aria-label": "Current corpus",
    onchange: () => goTo(currentRoute().view, { corpus: choice.value }),
  });
  const leave = button("Forget key", forgetKey);
  const parts = [
    h(
      "nav",
      { "aria-label": "Views" },
      tabs.map(([, tab]) => tab),
    ),
    h("div", { class: "switch" }, h("label", {}, h("span", {}, "Corpus"), choice), leave),
  ];

  return ({ view, corpus, corpora }) => {
    if (!choice.isConnected) header.append(...parts);
    header.querySelector(".brand").href = linkTo("home", { corpus: corpus.name });
    for (const [name, tab] of tabs) {
      tab.href = linkTo(name, { corpus: corpus.name });
      tab.setAttribute("aria-current", name === view ? "page" : "false");
    }
    const names = new Set([...corpora.map(({ name }) => name), corpus.name]);
    fill(
      choice,
      [...names].map((name) => h("option", { value: name }, name)),
    );
    choice.value = corpus.name;
    leave.hidden = !storedKey();
  };
}
