import { get, request } from "../api.js";
import { goTo } from "../route.js";
import { authorSuggestions } from "../suggestions.js";
import { activity } from "../ui/activity.js";
import { ask, textInput } from "../ui/dialog.js";
import { button, field, h, hint, named } from "../ui/dom.js";
import { number } from "../ui/format.js";
import { paged } from "../ui/pager.js";
import { numeric, table } from "../ui/table.js";
import { opening } from "../ui/text.js";

const SHOWN_CHARACTERS = 20_000;

const titleOf = ({ name, id }) => name ?? `Untitled text ${id}`;

/** Opens a stored text for reading, in a box that the keyboard can scroll. */
export function readText(corpus, summary) {
  const status = activity();
  const box = {
    class: "passage",
    dir: "auto",
    tabindex: 0,
    role: "group",
    "aria-label": "The text",
  };
  status.run("Loading…", async () => {
    const { text } = await get(`texts/${summary.id}`, { corpus });
    const note = hint("Only the opening is shown. An export has the whole text.");
    return [h("div", box, opening(text, SHOWN_CHARACTERS)), text.length > SHOWN_CHARACTERS && note];
  });
  ask({ title: named(titleOf(summary)), body: status.element });
}

export function textList({ name: corpus, refresh }, author) {
  async function edit(text) {
    const suggestions = authorSuggestions(corpus);
    const inputs = {
      author: textInput({ ...suggestions.properties, value: text.author, required: true }),
      name: textInput({ value: text.name }),
      work: textInput({ value: text.work }),
    };
    let changed;
    async function submit() {
      const json = Object.fromEntries(Object.entries(inputs).map(([key, box]) => [key, box.value]));
      changed = await request("PATCH", `texts/${text.id}`, { query: { corpus }, json });
    }
    const fields = [
      field("Author", inputs.author),
      field("Title", inputs.name),
      field("Work", inputs.work),
    ];
    const body = [h("div", { class: "fields" }, fields), suggestions.element];
    if (await ask({ title: ["Edit ", named(titleOf(text))], body, action: "Save", submit }))
      goTo("corpus", { corpus, author: author.texts === 1 ? changed.author : author.name });
  }

  async function remove(text) {
    const last = author.texts === 1;
    const deleted = await ask({
      title: ["Delete ", named(titleOf(text)), "?"],
      body: h(
        "p",
        {},
        "This removes the text for good",
        last ? ", and with it the author, who has no other." : ".",
      ),
      action: "Delete text",
      danger: true,
      submit: () => request("DELETE", `texts/${text.id}`, { query: { corpus } }),
    });
    if (deleted && last) goTo("corpus", { corpus });
    else if (deleted) refresh();
  }
  const link = (text) =>
    button(named(titleOf(text)), () => readText(corpus, text), { class: "link" });
  const columns = [
    { title: "Title", kind: "name", cell: link },
    { title: "Work", kind: "name", cell: ({ work }) => named(work ?? "–") },
    numeric("Characters", ({ characters }) => number(characters)),
    numeric("Tokens", ({ tokens }) => number(tokens)),
    numeric(h("span", { class: "unseen" }, "Actions"), (text) => [
      button("Edit…", () => edit(text), { class: "link", "aria-label": `Edit ${titleOf(text)}` }),
      " ",
      button("Delete…", () => remove(text), {
        class: "link",
        "aria-label": `Delete ${titleOf(text)}`,
      }),
    ]),
  ];
  return paged({
    label: "texts",
    size: 15,
    load: (page) => get("texts", { corpus, author: author.name, ...page }),
    render: (texts) => table("Texts", columns, texts),
  }).element;
}
