import { h } from "../ui/dom.js";

/**
 * Takes an answer to the client.
 * @param {string} url
 * @param {string} [postTo] with form_post: where the fields after the URL's # are posted
 */
export function sendBack(url, postTo) {
  if (!postTo) {
    location.replace(url);
    return;
  }
  const fields = [...new URLSearchParams(new URL(url).hash.slice(1))];
  const inputs = fields.map(([name, value]) => h("input", { type: "hidden", name, value }));
  document.body.appendChild(h("form", { method: "post", action: postTo }, ...inputs)).submit();
}
