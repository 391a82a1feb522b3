// The API key. It is kept for this tab only.

import { startAfresh } from "./route.js";
import { ask } from "./ui/dialog.js";
import { hint } from "./ui/dom.js";
import { field, textInput } from "./ui/fields.js";
import { errorNotice } from "./ui/notices.js";

const ITEM = "whowrote.key";
let asking = null;

export const storedKey = () => sessionStorage.getItem(ITEM);

/** Starts afresh, so that nothing stays that the key could see. */
export function forgetKey() {
  sessionStorage.removeItem(ITEM);
  startAfresh("home");
}

/** Resolves to whether a key was given. Requests that are refused together share one dialog. */
export function askForKey({ refused }) {
  asking ??= ask({
    title: "This service needs a key",
    body: [
      refused && errorNotice("That key was not accepted. Check it and try again."),
      field("Key", textInput({ type: "password", name: "key", required: true })),
      hint("Ask whoever runs the service. The key is forgotten when you close this tab."),
    ],
    action: "Continue",
    submit({ key }) {
      if (!/^[ -~]+$/.test(key)) throw new Error("A key has only plain letters, digits and signs.");
      sessionStorage.setItem(ITEM, key);
    },
  }).finally(() => (asking = null));
  return asking;
}
