// A class's answer, which the service words, with the page's own controls.

import { requestBlob } from "../api.js";
import { fillSlots, onChoice } from "../ask/showing.js";
import { ask } from "../ui/dialog.js";
import { actions, h, hint, named, paragraph, parsed, reveal } from "../ui/dom.js";
import { field, optionsOf, textInput } from "../ui/fields.js";
import { saveButton } from "../ui/saving.js";

function askForName({ name: file }, missing, rename) {
  const input = textInput({ name: "student", list: "missing-students", required: true });
  return ask({
    title: "Whose essay is this?",
    body: [
      paragraph(named(file)),
      field("The student, as the earlier assignments name them", input),
      h("datalist", { id: "missing-students" }, optionsOf(missing)),
      hint("Those who have handed in nothing are offered. The class is then checked again."),
    ],
    action: "Correct the name",
    submit: ({ student }) => rename(file, student),
  });
}

/** `rename(file, student)` gives a file to another student, and asks again. */
export async function classTable(corpus, answer, rename, work) {
  const render = (query, { signal }) =>
    requestBlob("POST", "page/class", { corpus, query, json: answer, signal });
  const saver = (label, stem, output, student) =>
    saveButton(label, `${stem}.${output}`, (work) => render({ output, student }, work));
  const resultAt = (rank) => answer.results.find((result) => result.rank === Number(rank));

  const element = await parsed(await render({}, work));
  const savers = [saver("Save as CSV", "class", "csv"), saver("Save report", "class", "html")];
  fillSlots(element, { actions: actions(savers) });
  const essays = [...element.querySelectorAll("[data-rank]")];
  for (const essay of essays) {
    const { author } = resultAt(essay.dataset.rank);
    fillSlots(essay, {
      student: actions(saver("Save the student’s page", author, "html", author)),
    });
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
