// The page's address and history. A link such as #invited&account=joy names a step and its values.

const depth = () => Number(history.state);
let seen = depth();

/** The step that the address names, or "". */
export const linkName = () => location.hash.slice(1).split("&")[0];
export const linkValues = () => new URLSearchParams(location.hash.slice(1));

/** Changes the address's link, with no new entry in the history. */
export function setLink(hash = "") {
  history.replaceState(depth(), "", location.pathname + location.search + hash);
}

// Each entry notes how many of the page's own lie before it.
history.replaceState(seen, "");
addEventListener("popstate", () => {
  if (history.state === null) history.replaceState(seen + 1, "");
  seen = depth();
});

/** Returns to the page's first entry, so that Back from the app does not run the login again. */
export async function rewind() {
  if (!depth()) return;
  await new Promise((resolve) => {
    addEventListener("popstate", resolve, { once: true });
    setTimeout(resolve, 1000); // a browser that has dropped its oldest entries sends no event
    history.go(-depth());
  });
}
