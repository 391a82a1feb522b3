import { emptyNotice, readOnlyNotice, tuningSuggestion } from "../guidance.js";
import { SAMPLE, SAMPLE_NOTE, sampleOffer } from "../sample.js";
import { fill, h, hint, named } from "../ui/dom.js";
import { acceptDrops } from "../ui/files.js";
import { count } from "../ui/format.js";
import { authorPage } from "./author.js";
import { authorList } from "./authors.js";
import { corpusActions } from "./manage.js";
import { uploadPanel } from "./upload.js";

function welcome() {
  const step = (title, words) => h("li", {}, h("strong", {}, title), words);
  return h(
    "div",
    { class: "welcome" },
    h("h1", {}, "Find out who wrote a text"),
    h(
      "p",
      { class: "lead" },
      "Give it writing by each likely author. It learns their habits, ranks them for any unsigned text, and says how sure it is.",
    ),
    sampleOffer(),
    h(
      "ol",
      { class: "steps" },
      step(
        "Add known texts",
        "Several for each candidate, as near in genre to the unsigned text as you can find.",
      ),
      step(
        "Attribute",
        "Paste the unsigned text, and see the verdict and the words that it rests on.",
      ),
      step("Check", "Measure how often the method is right on your own corpus, and improve it."),
    ),
  );
}

export function corpusView(context) {
  const { name, readOnly } = context;
  const top = h("div");
  const below = h("div");
  const upload = readOnly ? null : uploadPanel(context);
  const overview = h("div", {}, top, upload?.element, below);
  const element = h("div");
  let authors = null;
  if (upload) acceptDrops(overview, upload.receive);

  function showOverview(corpus) {
    if (corpus.texts === 0) {
      authors = null;
      fill(top, readOnly ? [h("h1", {}, named(name)), emptyNotice(context)] : welcome());
      fill(below, !readOnly && corpusActions(context, corpus));
      return;
    }
    const size = `${count(corpus.texts, "text")} by ${count(corpus.authors, "author")}. `;
    const title = h(
      "div",
      {},
      h("h1", {}, named(name)),
      hint(size, name === SAMPLE && SAMPLE_NOTE),
    );
    fill(top, h("div", { class: "heading" }, title, !readOnly && corpusActions(context, corpus)));
    authors?.reload();
    authors ??= authorList(name);
    fill(
      below,
      authors.element,
      readOnly && readOnlyNotice("Changing the corpus"),
      tuningSuggestion(context, corpus),
    );
  }

  function update(corpus, route) {
    if (route.author) {
      fill(element, authorPage(context, route.author));
      scrollTo(0, 0);
      return;
    }
    showOverview(corpus);
    if (!overview.isConnected) fill(element, overview);
  }

  return { element, update };
}
