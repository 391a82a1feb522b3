import { forgetKey, storedKey } from "./key.js";
import { currentRoute, goTo, linkTo } from "./route.js";
import { button, fill, h } from "./ui/dom.js";
import { inlineField, optionsOf } from "./ui/fields.js";

/** Adds the tabs and the choice of corpus to `header`, and returns what keeps them current. */
export function masthead(header, views) {
  const { home: _, ...others } = views;
  const tabs = Object.values(others).map(({ title }) => h("a", {}, title));
  const onchange = () => goTo(currentRoute().view, { corpus: choice.value });
  const choice = h("select", { "aria-label": "Current corpus", onchange });
  const leave = button("Forget key", forgetKey);
  const nav = h("nav", { "aria-label": "Views" }, tabs);
  const switcher = h("div", { class: "switch" }, inlineField("Corpus", choice), leave);

  return ({ view, corpus, corpora }) => {
    if (!nav.isConnected) header.append(nav, switcher);
    header.querySelector(".brand").href = linkTo("home", { corpus: corpus.name });
    Object.keys(others).forEach((name, at) => {
      tabs[at].href = linkTo(name, { corpus: corpus.name });
      tabs[at].ariaCurrent = name === view ? "page" : "false";
    });
    fill(choice, optionsOf([...new Set([...corpora, corpus].map(({ name }) => name))]));
    choice.value = corpus.name;
    leave.hidden = !storedKey();
  };
}
