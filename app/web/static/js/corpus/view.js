import { emptyNotice, readOnlyNotice } from "../guidance.js";
import { sampleNotice } from "../samples.js";
import { fill, h, heading, hint, named } from "../ui/dom.js";
import { acceptDrops } from "../ui/files.js";
import { count } from "../ui/format.js";
import { authorList, authorPage } from "./authors.js";
import { corpusActions } from "./manage.js";
import { uploadPanel } from "./upload.js";
import { wordsPanel } from "./words.js";

const welcome = () => [
  h("h1", {}, "Add texts whose authors you know"),
  hint(
    "A corpus holds the known texts that a question is weighed against. Give several for each author, as near in kind to the questioned text as you can find, and leave the questioned text out.",
  ),
];

export function corpusView(context) {
  const { name, readOnly } = context;
  const [element, top, below] = [h("div"), h("div"), h("div")];
  const upload = readOnly ? null : uploadPanel(context);
  const words = readOnly ? readOnlyNotice("Changing the corpus") : wordsPanel(context);
  const overview = h("div", {}, top, upload?.element, below);
  let authors = null;
  if (upload) acceptDrops(overview, upload.receive);

  function showOverview(corpus) {
    const tools = !readOnly && corpusActions(corpus);
    if (corpus.texts === 0) {
      authors = null;
      fill(top, readOnly ? [h("h1", {}, named(name)), emptyNotice(context)] : welcome());
      fill(below, tools);
      return;
    }
    const size = `${count(corpus.texts, "text")} by ${count(corpus.authors, "author")}. `;
    const title = h("div", {}, h("h1", {}, named(name)), hint(size));
    fill(top, heading(title, tools), sampleNotice(context, "corpus"));
    authors?.reload();
    authors ??= authorList(name);
    fill(below, authors.element, words);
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
