// What a change takes away on the side: named before it, with a choice to keep it, and after it.
import { h } from "../ui/dom.js";
import { moment, say } from "../words/language.js";

/** @param {Removal} removal */
function nameOf({ type, name, createdAt }) {
  const label = name?.trim();
  const kind = type === "totp" ? "totp" : type === "recoveryCodes" ? "oldCodes" : "unnamedPasskey";
  const added = createdAt ? [" · ", say("added", moment(createdAt))] : [];
  const named = type === "link" ? "namedLink" : "namedPasskey";
  return h("span", {}, label ? say(named, { name: label }) : say(kind), ...added);
}

/** @param {Removal[]} removes */
export function removalChoice(removes) {
  const items = removes.map((removal) => {
    const box = removal.keepable ? h("input", { type: "checkbox" }) : undefined;
    const text = [say("keep"), " ", nameOf(removal)];
    const line = box ? h("label", {}, box, h("span", {}, ...text)) : nameOf(removal);
    return { id: removal.id, box, element: h("li", {}, line) };
  });
  return {
    element:
      items.length > 0 &&
      h(
        "fieldset",
        { class: "removals warn" },
        h("legend", {}, say("willGo", { count: items.length })),
        h("ul", {}, ...items.map(({ element }) => element)),
        items.some(({ box }) => box) && h("p", {}, say("keepOnlyYours")),
      ),
    keep: () => items.filter(({ box }) => box?.checked).map(({ id }) => id),
  };
}

/** @param {Removal[]} removes */
export function removalReport(removes) {
  const items = removes.map((removal) => h("li", {}, nameOf(removal)));
  return items.length > 0 && h("div", { class: "went" }, say("went"), h("ul", {}, ...items));
}
