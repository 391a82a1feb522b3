// Which author each text will go to, open to correction before anything is stored.

import { authorInput } from "../suggestions.js";
import { workButton } from "../ui/activity.js";
import { actions, button, fill, h, hint, named } from "../ui/dom.js";
import { checkbox, field, textInput } from "../ui/fields.js";
import { count, opening } from "../ui/format.js";
import { errorNotice, manualLink, warningNotices, worded } from "../ui/notices.js";
import { pagedList } from "../ui/pager.js";
import { table } from "../ui/table.js";
import { getsNumber, settleTitles } from "./titles.js";

const FEW_TEXTS = 12;

/** Texts by the author that was detected, those with none first. Corrections don't regroup them. */
function groupsOf(texts) {
  const groups = [...Map.groupBy(texts, ({ author }) => author).values()];
  return groups.sort(([one], [other]) => !other.author - !one.author);
}

/** `text.edits` keeps what the user corrected, for when the files are read again. */
function correct(text, key, value) {
  text.edits[key] = text[key] = value;
}

/** Says what becomes of a text whose title is taken. `text.showClash()` brings it up to date. */
function clashNote(text, choice) {
  const words = h("span");
  const note = h("span", { class: "clash" }, words, choice);
  text.showClash = () => {
    const other = text.clash === "stored" ? "A stored text" : "Another of these texts";
    const fate = getsNumber(text)
      ? ["Both are kept, and this one becomes ", named(`“${text.title}”`), "."]
      : "It will be replaced for good.";
    fill(words, `${other} has this title. `, fate);
    note.hidden = !text.included || !text.clash;
    choice.hidden = text.clash !== "stored";
  };
  text.showClash();
  return note;
}

function textTable(corpus, group, changed) {
  function editing(text, key, control) {
    control.addEventListener("input", ({ target: { type, checked, value } }) => {
      correct(text, key, type === "checkbox" ? checked : value.trim());
      changed();
    });
    return control;
  }
  const include = (text) => {
    const looks = { type: "checkbox", checked: text.included, "aria-label": `Add ${text.origin}` };
    return editing(text, "included", h("input", looks));
  };
  const replace = (text) => checkbox("Replace the stored text", { checked: text.replace });
  const source = (text) => [
    named(text.origin),
    h("span", { class: "opening", dir: "auto" }, opening(text.text.trimStart(), 120)),
    clashNote(text, editing(text, "replace", replace(text))),
  ];
  const box = (title, key, input = textInput) => ({
    title,
    cell(text) {
      const control = input({ value: text[key], "aria-label": `${title} of ${text.origin}` });
      const label = h("span", { class: "note label", "aria-hidden": "true" }, title);
      return [label, editing(text, key, control)];
    },
  });
  const columns = [
    { title: "Add", kind: "rank", cell: include },
    { title: "File", kind: "name", cell: source },
    box("Author", "author", (looks) => authorInput(corpus, { ...looks, placeholder: "Author" })),
    box("Title", "name"),
    box("Work", "work"),
  ];
  return pagedList("files", group, 10, (texts) => table("Files", columns, texts));
}

function groupEditor(corpus, group, open, changed) {
  const input = authorInput(corpus);
  const details = h("details", { open, ontoggle }, h("summary", {}, count(group.length, "text")));
  let pager = null;

  function ontoggle() {
    pager ??= textTable(corpus, group, () => {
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
  const item = ({ error }) => h("li", {}, worded(error.detail));
  const files = count(failures.length, "file");
  return [
    errorNotice(`${files} could not be read or had no text, and will be left out:`),
    pagedList("unread files", failures, 5, (some) => h("ul", {}, some.map(item))).element,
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
  const summary = h("p", { role: "status" });
  const included = () => texts.filter((text) => text.included);

  function changed() {
    const chosen = included();
    const authors = new Set(chosen.map(({ author }) => author.toLowerCase()).filter(Boolean));
    const missing = chosen.filter(({ author }) => !author).length;
    const gap = ` ${count(missing, "text has", "texts have")} no author yet.`;
    settleTitles(chosen, stored);
    for (const text of texts) text.showClash?.();
    const numbered = chosen.filter(getsNumber).length;
    const replacing = chosen.filter(({ clash }) => clash).length - numbered;
    fill(
      summary,
      `${count(chosen.length, "text")} by ${count(authors.size, "author")}.`,
      numbered > 0 && ` ${count(numbered, "title is", "titles are")} taken, and will get a number.`,
      missing > 0 && h("strong", { class: "failure" }, gap),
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

  const [add, status] = workButton("", "Sending…", submit, { class: "primary" });
  const needsALook = (group) => !group[0].author || group.some(({ clash }) => clash);
  const draw = (group) =>
    groupEditor(corpus, group, texts.length <= FEW_TEXTS || needsALook(group), changed);
  changed();
  const controls = h(
    "fieldset",
    {},
    pagedList("groups", groupsOf(texts), 10, (groups) => groups.map(draw)).element,
    options,
    summary,
    actions(add, button("Discard", discard)),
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
    status,
  );
}
