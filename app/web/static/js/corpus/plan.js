// Which author each text will go to, open to correction before anything is stored.

import { authorSuggestions } from "../suggestions.js";
import { activity } from "../ui/activity.js";
import { textInput } from "../ui/dialog.js";
import { button, field, fill, h, hint, manualLink, named } from "../ui/dom.js";
import { count } from "../ui/format.js";
import { errorNotice, warningNotices, worded } from "../ui/notices.js";
import { pagedList } from "../ui/pager.js";
import { table } from "../ui/table.js";
import { opening } from "../ui/text.js";
import { settleTitles } from "./titles.js";

const FEW_TEXTS = 12;

/** Texts by the author that was detected, those with none first. Corrections don't regroup them. */
function groupsOf(texts) {
  const groups = new Map([["", []]]);
  for (const text of texts) {
    if (!groups.has(text.author)) groups.set(text.author, []);
    groups.get(text.author).push(text);
  }
  return [...groups.values()].filter((group) => group.length > 0);
}

/** Says what becomes of a text whose title is taken. `text.showClash()` brings it up to date. */
function clashNote(text, changed) {
  const note = h("span", { class: "clash" });
  const onchange = () => {
    correct(text, "replace", box.checked);
    changed();
  };
  const box = h("input", { type: "checkbox", checked: text.replace, onchange });
  const [words, choice] = [
    h("span"),
    h("label", { class: "inline" }, box, "Replace the stored text"),
  ];
  text.showClash = () => {
    const other = text.clash === "stored" ? "A stored text" : "Another of these texts";
    const fate =
      text.title === text.name
        ? "It will be replaced for good."
        : ["Both are kept, and this one becomes ", named(`“${text.title}”`), "."];
    fill(words, `${other} has this title. `, fate);
    note.hidden = !text.included || !text.clash;
    choice.hidden = text.clash !== "stored";
  };
  text.showClash();
  return fill(note, words, choice);
}

/** `text.edits` keeps what the user corrected, for when the files are read again. */
function correct(text, key, value) {
  text.edits[key] = text[key] = value;
}

function textTable(group, suggestions, changed) {
  const editing = (text, key, input, read) => {
    input.addEventListener("input", () => {
      correct(text, key, read(input));
      changed();
    });
    return input;
  };
  const include = (text) => {
    const looks = { type: "checkbox", checked: text.included, "aria-label": `Add ${text.origin}` };
    return editing(text, "included", h("input", looks), ({ checked }) => checked);
  };
  const box = (title, key, blank, more) => ({
    title,
    cell(text) {
      const looks = { ...more, value: text[key], "aria-label": `${title} of ${text.origin}` };
      const input = editing(text, key, textInput(looks), ({ value }) => value.trim() || blank);
      return [h("span", { class: "label", "aria-hidden": "true" }, title), input];
    },
  });
  const source = (text) => [
    named(text.origin),
    h("span", { class: "opening", dir: "auto" }, opening(text.text.trimStart(), 120)),
    clashNote(text, changed),
  ];
  const columns = [
    { title: "Add", kind: "rank", cell: include },
    { title: "File", kind: "name", cell: source },
    box("Author", "author", "", { ...suggestions.properties, placeholder: "Author" }),
    box("Title", "name", null),
    box("Work", "work", null),
  ];
  return pagedList("files", group, 10, (texts) => table("Files", columns, texts));
}

function groupView(group, { suggestions, open, changed }) {
  const input = textInput({ ...suggestions.properties });
  const details = h(
    "details",
    { open, ontoggle: () => details.open && list() },
    h("summary", {}, count(group.length, "text")),
  );
  let pager = null;

  function list() {
    pager ??= textTable(group, suggestions, () => {
      showAuthor();
      changed();
    });
    details.append(pager.element);
  }

  function showAuthor() {
    const shared = group.every(({ author }) => author === group[0].author);
    input.value = shared ? group[0].author : "";
    input.placeholder = shared ? "Who wrote these?" : "Several authors";
  }

  input.addEventListener("input", () => {
    for (const text of group) correct(text, "author", input.value.trim());
    pager?.show();
    changed();
  });
  showAuthor();
  return h("div", { class: "group" }, field("Author", input), details);
}

function failureList(failures) {
  const list = (some) =>
    h(
      "ul",
      {},
      some.map(({ error }) => h("li", {}, worded(error.detail))),
    );
  return [
    errorNotice(
      `${count(failures.length, "file")} could not be read or had no text, and will be left out:`,
    ),
    pagedList("unread files", failures, 5, list).element,
  ];
}

/** `stored` is the corpus's titles. `edits` has the user's corrections, by each text's origin. */
export function planView(corpus, found, { stored, edits, store, discard, options }) {
  const { warnings, failures } = found;
  const texts = found.texts.map((text) => {
    if (!edits.has(text.origin)) edits.set(text.origin, {});
    const own = edits.get(text.origin);
    return { ...text, author: text.author ?? "", included: true, ...own, edits: own };
  });
  const suggestions = authorSuggestions(corpus);
  const status = activity();
  const summary = h("p", { role: "status" });
  const included = () => texts.filter((text) => text.included);

  function changed() {
    const chosen = included();
    const authors = new Set(chosen.map(({ author }) => author.toLowerCase()).filter(Boolean));
    const missing = chosen.filter(({ author }) => !author).length;
    const gap =
      missing > 0 &&
      h(
        "strong",
        { class: "failure" },
        ` ${count(missing, "text has", "texts have")} no author yet.`,
      );
    settleTitles(chosen, stored);
    for (const text of texts) text.showClash?.();
    const numbered = chosen.filter(({ clash, title, name }) => clash && title !== name).length;
    const replacing = chosen.filter(({ clash, title, name }) => clash && title === name).length;
    fill(
      summary,
      `${count(chosen.length, "text")} by ${count(authors.size, "author")}.`,
      numbered > 0 && ` ${count(numbered, "title is", "titles are")} taken, and will get a number.`,
      gap,
    );
    const loss = replacing > 0 ? `, replacing ${count(replacing, "stored text")}` : "";
    fill(add, `Add ${count(chosen.length, "text")}${loss}`);
    add.hidden = chosen.length === 0;
  }

  async function submit(work) {
    const nameless = included().find(({ author }) => !author);
    if (nameless)
      throw new Error(`${nameless.origin} has no author. Type one, or untick the file.`);
    // What has been sent is stored, so nothing here may seem to stop it or to change it.
    controls.disabled = true;
    await store(included(), work).finally(() => (controls.disabled = false));
  }

  const add = button("", () => status.run("Sending…", submit, { exclusive: true }), {
    class: "primary",
  });
  const needsALook = (group) => !group[0].author || group.some(({ clash }) => clash);
  const draw = (group) =>
    groupView(group, {
      suggestions,
      changed,
      open: texts.length <= FEW_TEXTS || needsALook(group),
    });
  changed();
  const controls = h(
    "fieldset",
    {},
    pagedList("groups", groupsOf(texts), 10, (groups) => groups.map(draw)).element,
    suggestions.element,
    options,
    summary,
    h("div", { class: "actions" }, add, button("Discard", discard)),
  );
  return h(
    "section",
    { class: "plan" },
    h("h2", {}, "Review before adding to ", h("em", {}, named(corpus))),
    hint(
      "Nothing is stored yet. Correct an author for a whole group, or open the group to correct one text. Give the chapters of one book the same work, or the accuracy will seem higher than it is.",
      manualLink("Adding texts"),
    ),
    failures.length > 0 && failureList(failures),
    warningNotices(warnings),
    controls,
    status.element,
  );
}
