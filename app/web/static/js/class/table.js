// A class's answer, which the service words, with the page's own controls.

import { requestBlob } from "../api.js";
import { onChoice } from "../ask/showing.js";
import { activity } from "../ui/activity.js";
import { ask } from "../ui/dialog.js";
import { button, fill, h, hint, named, parsed, reveal } from "../ui/dom.js";
import { field, textInput } from "../ui/fields.js";
import { download } from "../ui/saving.js";

function askForName({ name: file }, missing, rename) {
  const offered = missing.map((value) => h("option", { value }));
  const student = textInput({ list: "missing-students", required: true });
  return ask({
    title: "Whose essay is this?",
    body: [
      h("p", {}, named(file)),
      field("The student, as the earlier assignments name them", student),
      h("datalist", { id: "missing-students" }, offered),
      hint("Those who have handed in nothing are offered. The class is then checked again."),
    ],
    action: "Correct the name",
    submit: () => rename(file, student.value.trim()),
  });
}

/** `rename(file, student)` gives a file to another student, and asks again. */
export async function classTable(corpus, answer, rename, { signal }) {
  const render = (query, signal) =>
    requestBlob("POST", "page/class", { query: { corpus, ...query }, json: answer, signal });
  const resultAt = (rank) => answer.results.find((result) => result.rank === Number(rank));

  /** Each of `files` is a button's label, the file's name, and the query that asks for it. */
  function savers(...files) {
    const status = activity();
    const saver = ([label, name, query]) =>
      button(label, () =>
        status.run("Saving…", async (work) => download(name, await render(query, work.signal))),
      );
    return h("div", { class: "actions" }, files.map(saver), status.element);
  }

  const element = h("div", {}, parsed(await (await render({}, signal)).text()));
  fill(
    element.querySelector("[data-slot=actions]"),
    savers(
      ["Save as CSV", "class.csv", { output: "csv" }],
      ["Save report", "class.html", { output: "html" }],
    ),
  );
  const essays = [...element.querySelectorAll("[data-rank]")];
  for (const essay of essays) {
    const { author: student } = resultAt(essay.dataset.rank);
    const page = ["Save the student’s page", `${student}.html`, { output: "html", student }];
    if (student) fill(essay.querySelector("[data-slot=student]"), savers(page));
  }
  onChoice(element, "button", "essay", (rank) => {
    for (const essay of essays) essay.hidden = Number(essay.dataset.rank) !== rank;
    reveal(essays.find(({ hidden }) => !hidden));
  });
  onChoice(element, "button", "rename", (rank) =>
    askForName(resultAt(rank), answer.missing, rename),
  );
  return element;
}
