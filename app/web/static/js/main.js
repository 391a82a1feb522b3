// Shows the view that the address names.
//
// A view is made once for each corpus, so that a draft or a running job survives a look at another
// view. It is `{ element, update(corpus, route) }`, and `update` is called each time it is shown.

import { get } from "./api.js";
import { attributeView } from "./attribute/view.js";
import { checkView } from "./check/view.js";
import { classView } from "./class/view.js";
import { listCorpora } from "./corpora.js";
import { corpusView } from "./corpus/view.js";
import { groupView } from "./group/view.js";
import { homeView } from "./home.js";
import { forgetKey, storedKey } from "./key.js";
import { masthead } from "./masthead.js";
import { currentRoute, goTo, linkTo } from "./route.js";
import { VOICES, isSample } from "./samples.js";
import { segmentView } from "./segment/view.js";
import { ask } from "./ui/dialog.js";
import { actions, button, fill, h } from "./ui/dom.js";
import { field, textInput } from "./ui/fields.js";
import { errorNotice } from "./ui/notices.js";
import { verifyView } from "./verify/view.js";

const VIEWS = {
  home: { title: "Start", make: homeView },
  attribute: { title: "Attribute", make: attributeView },
  verify: { title: "Verify", make: verifyView },
  class: { title: "Class", make: classView },
  segment: { title: "Segment", make: segmentView },
  group: { title: "Group", make: groupView },
  corpus: { title: "Corpus", make: corpusView },
  check: { title: "Check", make: checkView },
};
const REFUSALS = {
  corpus_not_allowed: "Your key may not use this corpus.",
  verdict_only_key: "A verdict key can ask the API and the command, but cannot use this page.",
};
const main = document.querySelector("main");
const updateMasthead = masthead(document.querySelector(".masthead"), VIEWS);
const made = new Map();
let service = null;
let latest = 0;

async function describeService() {
  const { version } = await get("health");
  document.querySelector("#version").textContent = version;
  // The key shows its rights by what it is refused.
  const refusal = (path, query) =>
    get(path, query).then(
      () => null,
      (error) => ([403, 404].includes(error.status) ? error.code : Promise.reject(error)),
    );
  const readOnly = (await refusal("jobs", { limit: 1 })) === "read_only_key";
  const bound =
    storedKey() && (await refusal("settings", { corpus: VOICES })) === "corpus_not_allowed";
  return { readOnly, bound };
}

async function chooseCorpus(corpora, wanted) {
  const own = corpora.filter((corpus) => !isSample(corpus.name));
  const filled = own.filter((corpus) => corpus.texts > 0).map((corpus) => corpus.name);
  const name =
    wanted || (filled.includes("default") ? "default" : (filled[0] ?? own[0]?.name ?? "default"));
  const listed = corpora.find((corpus) => corpus.name === name);
  // A corpus that the key may not use is refused here, rather than shown as empty.
  if (!listed && service.bound)
    await get("settings", { corpus: name }).catch((error) => {
      if (error.status !== 404) throw error;
    });
  // A new corpus exists only here until its first upload.
  return listed ?? { name, texts: 0, authors: 0 };
}

/** What to show when no view can be. */
function obstacle({ status, code, message }) {
  const body = field("The name of your corpus", textInput({ name: "corpus", required: true }));
  const submit = ({ corpus }) => goTo(currentRoute().view, { corpus });
  const choose = () => ask({ title: "Open a corpus", body, action: "Open", submit });
  const ways = [
    status !== 403 &&
      button(status === 401 ? "Enter a key" : "Try again", show, { class: "primary" }),
    code === "corpus_not_allowed" && button("Open your corpus…", choose, { class: "primary" }),
    storedKey() && button("Use another key", forgetKey),
  ];
  return [
    h("h1", {}, [401, 403].includes(status) ? "A key is needed" : "The page could not load"),
    errorNotice(REFUSALS[code] ?? message),
    actions(ways),
  ];
}

function viewOf(view, name) {
  const key = `${view} ${name}`;
  if (!made.has(key)) made.set(key, VIEWS[view].make({ ...service, name, refresh: show }));
  return made.get(key);
}

async function show() {
  const ticket = ++latest;
  try {
    service ??= await describeService();
    const corpora = await listCorpora();
    const { view: wanted, ...route } = currentRoute();
    const corpus = await chooseCorpus(corpora, route.corpus);
    if (ticket !== latest) return;
    const view = Object.hasOwn(VIEWS, wanted) ? wanted : "home";
    history.replaceState(null, "", linkTo(view, { ...route, corpus: corpus.name }));
    document.title = `${VIEWS[view].title} · ${corpus.name} · whowrote`;
    updateMasthead({ view, corpus, corpora });
    const { element, update } = viewOf(view, corpus.name);
    if (!element.isConnected) {
      fill(main, element);
      scrollTo(0, 0);
    }
    update(corpus, route);
  } catch (error) {
    if (ticket === latest) fill(main, obstacle(error));
  }
}

addEventListener("hashchange", async () => {
  await show();
  if (document.activeElement === document.body) main.focus({ preventScroll: true });
});
// A file dropped beside its target would otherwise replace the page.
const refuseFiles = (event) => event.dataTransfer.types.includes("Files") && event.preventDefault();
for (const type of ["dragover", "drop"]) addEventListener(type, refuseFiles);
show();
