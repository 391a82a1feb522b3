// An author's stored texts: reading, editing and deleting them.

import { get, request } from "../api.js";
import { goTo } from "../route.js";
import { authorInput } from "../suggestions.js";
import { loading } from "../ui/activity.js";
import { ask } from "../ui/dialog.js";
import { h, hint, linkButton, named, paragraph } from "../ui/dom.js";
import { field, fieldRow, textInput } from "../ui/fields.js";
import { opening } from "../ui/format.js";
import { paged } from "../ui/pager.js";
import { numeric, table } from "../ui/table.js";

const SHOWN_CHARACTERS = 20_000;

const titleOf = ({ name, id }) => name ?? `Untitled text ${id}`;

export const storedText = async (corpus, { id }) => (await get(`texts/${id}`, { corpus })).text;

/** Opens a stored text for reading, in a box that the keyboard can scroll. */
export function readText(corpus, summary) {
  const box = { class: "passage", dir: "auto", tabindex: 0, role: "group" };
  const body = loading("Loading…", async () => {
    const text = await storedText(corpus, summary);
    return [
      h("div", { ...box, "aria-label": "The text" }, opening(text, SHOWN_CHARACTERS)),
      text.length > SHOWN_CHARACTERS &&
        hint("Only the opening is shown. An export has the whole text."),
    ];
  });
  ask({ title: named(titleOf(summary)), body });
}

export function textList({ name: corpus }, author) {
  const isLast = author.texts === 1;

  const edit = (text) =>
    ask({
      title: ["Edit ", named(titleOf(text))],
      body: fieldRow(
        field(
          "Author",
          authorInput(corpus, { name: "author", value: text.author, required: true }),
        ),
        field("Title", textInput({ name: "name", value: text.name })),
        field("Work", textInput({ name: "work", value: text.work })),
      ),
      action: "Save",
      async submit(json) {
        const changed = await request("PATCH", `texts/${text.id}`, { corpus, json });
        goTo("corpus", { corpus, author: isLast ? changed.author : author.name });
      },
    });

  const remove = (text) =>
    ask({
      title: ["Delete ", named(titleOf(text)), "?"],
      body: paragraph(
        "This removes the text for good",
        isLast ? ", and with it the author, who has no other." : ".",
      ),
      action: "Delete text",
      danger: true,
      async submit() {
        await request("DELETE", `texts/${text.id}`, { corpus });
        goTo("corpus", isLast ? { corpus } : { corpus, author: author.name });
      },
    });

  const opener = (text) => linkButton(named(titleOf(text)), () => readText(corpus, text));
  const changers = (text) => [
    linkButton("Edit…", () => edit(text), `Edit ${titleOf(text)}`),
    " ",
    linkButton("Delete…", () => remove(text), `Delete ${titleOf(text)}`),
  ];
  const columns = [
    { title: "Title", kind: "name", cell: opener },
    { title: "Work", kind: "name", cell: ({ work }) => named(work ?? "–") },
    numeric("Characters", "characters"),
    numeric("Tokens", "tokens"),
    { title: h("span", { class: "unseen" }, "Actions"), kind: "numeric", cell: changers },
  ];
  const load = (page) => get("texts", { corpus, author: author.name, ...page });
  const render = (texts) => table("Texts", columns, texts);
  return paged({ label: "texts", size: 15, load, render }).element;
}
