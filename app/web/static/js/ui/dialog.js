import { activity } from "./activity.js";
import { button, h } from "./dom.js";

/**
 * A modal form. It stays open, showing the error, if `submit` throws.
 * Resolves to whether it was submitted. Without `action` it can only be closed.
 */
export function ask({ title, body, action, danger = false, submit = () => {} }) {
  const status = activity();
  const dismiss = button(action ? "Cancel" : "Close", () => dialog.close(), { autofocus: danger });
  let submitted = false;
  const onsubmit = (event) => {
    event.preventDefault();
    status.run("Working…", send, { exclusive: true });
  };
  // A request that has been sent goes through, so nothing may seem to stop it.
  async function send() {
    dismiss.disabled = true;
    try {
      await submit();
    } finally {
      dismiss.disabled = false;
    }
    submitted = true;
    dialog.close();
  }
  const oncancel = (event) => status.isBusy() && event.preventDefault();
  const onkeydown = (event) => event.key === "Escape" && oncancel(event);
  const heading = h("h2", {}, title);
  const confirm = action && h("button", { class: danger ? "danger" : "primary" }, action);
  const dialog = h(
    "dialog",
    { "aria-label": heading.textContent, oncancel, onkeydown },
    h(
      "form",
      { onsubmit },
      heading,
      body,
      status.element,
      h("div", { class: "actions end" }, dismiss, confirm),
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
  return new Promise((resolve) => {
    dialog.addEventListener("close", () => {
      dialog.remove();
      resolve(submitted);
    });
  });
}

export const textInput = (properties = {}) =>
  h("input", {
    type: "text",
    dir: "auto",
    autocomplete: "off",
    spellcheck: "false",
    ...properties,
  });
