import { activity } from "./activity.js";
import { actions, button, h } from "./dom.js";
import { valuesIn } from "./fields.js";

/**
 * A modal form, whose named controls go to `submit`. It stays open, showing the error, if that
 * throws. Resolves to whether it was submitted. Without `action` it can only be closed.
 */
export function ask({ title, body, action, danger = false, submit }) {
  const { promise, resolve } = Promise.withResolvers();
  const status = activity();
  const dismiss = button(action ? "Cancel" : "Close", () => dialog.close(), { autofocus: danger });

  // A request that has been sent goes through, so nothing may seem to stop it.
  async function send() {
    dismiss.disabled = true;
    await Promise.try(submit, valuesIn(form)).finally(() => (dismiss.disabled = false));
    dialog.close("submitted");
  }

  function onsubmit(event) {
    event.preventDefault();
    // Enter in a lone field, such as a pager's, submits a form that has no button too.
    if (action) status.run("Working…", send, { exclusive: true });
  }

  function onclose() {
    dialog.remove();
    resolve(dialog.returnValue === "submitted");
  }

  const oncancel = (event) => dismiss.disabled && event.preventDefault();
  const onkeydown = (event) => event.key === "Escape" && oncancel(event);
  const top = h("h2", {}, title);
  const confirm = action && h("button", { class: danger ? "danger" : "primary" }, action);
  const form = h("form", { onsubmit }, top, body, status.element, actions(dismiss, confirm));
  const dialog = h("dialog", { "aria-label": top.textContent, oncancel, onkeydown, onclose }, form);
  document.body.appendChild(dialog).showModal();
  return promise;
}
