import { h } from "../../../page/ui/dom.js";
import { say } from "./words.js";

/**
 * @param {import("./runner.js").App[]} apps
 * @param {import("./runner.js").App | undefined} current
 * @param {HTMLElement} outbox
 * @param {HTMLElement} requests
 */
export function panel(apps, current, outbox, requests) {
  const links = apps.map(({ bundleId }) => {
    const href = `/?${new URLSearchParams({ bundleId }).toString()}`;
    return h("a", { href, "aria-current": bundleId === current?.bundleId && "page" }, bundleId);
  });
  return h(
    "aside",
    { class: "panel", "aria-labelledby": "panel-title" },
    h("h2", { id: "panel-title" }, say("title")),
    h("p", { class: "hint" }, say("lead")),
    h("h3", { id: "panel-apps" }, say("app")),
    h("nav", { class: "apps", "aria-labelledby": "panel-apps" }, ...links),
    current && h("p", { class: "scheme" }, h("code", {}, current.scheme), " ", say(current.scheme)),
    h("h3", {}, say("outbox")),
    outbox,
    h("h3", {}, say("requests")),
    requests,
  );
}
