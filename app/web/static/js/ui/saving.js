import { workButton } from "./activity.js";
import { actions, h } from "./dom.js";

/** A button that saves the blob that `make(work)` gives. */
export function saveButton(label, filename, make, looks) {
  async function save(work) {
    const url = URL.createObjectURL(await make(work));
    h("a", { href: url, download: filename }).click();
    setTimeout(() => URL.revokeObjectURL(url), 60_000);
  }
  return workButton(label, "Saving…", save, { cancellable: true, ...looks });
}

/** `draw(format, work)` gives the figure. Its files are called `stem`, and people call it `name`. */
export function figureButtons(stem, draw, name = stem) {
  const saver = (format) => {
    const kind = format.toUpperCase();
    // Voice control finds a button by the words that it shows, so its name must hold those whole.
    const looks = { class: "link", "aria-label": `Save the ${name} as ${kind}` };
    return saveButton(kind, `${stem}.${format}`, (work) => draw(format, work), looks);
  };
  return actions("Save as", ["svg", "png", "pdf"].map(saver));
}
