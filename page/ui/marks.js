// The providers' marks, drawn from simple shapes on a square of 24.
import { svg } from "./dom.js";

const FACE = "a1 1 0 1 0 2 0 1 1 0 1 0-2 0z";

/** @type {Record<string, [color: string, path: string][] | undefined>} */
const MARKS = {
  google: [
    ["#ea4335", "M19.1 4.9A10 10 0 0 0 3.1 7.5l3.5 1.8a6 6 0 0 1 9.6-1.5z"],
    ["#fbbc05", "M3.1 7.5a10 10 0 0 0 0 9l3.5-1.8a6 6 0 0 1 0-5.4z"],
    ["#34a853", "M3.1 16.5a10 10 0 0 0 15.3 3.2l-2.5-3.1a6 6 0 0 1-9.3-1.9z"],
    ["#4285f4", "M18.4 19.7a10 10 0 0 0 3.4-9.7H12v4h5.7a6 6 0 0 1-1.8 2.6z"],
  ],
  apple: [
    [
      "currentColor",
      "M12 7.5C9 5.5 3.5 6 3.5 12.5 3.5 17 6.5 22 9 22c1.2 0 1.8-.7 3-.7s1.8.7 3 .7c2 0 4-3 5-5.5-3.5-1.5-3.8-6.2-.6-8.2C17.5 5.6 14.5 6.2 12 7.5zM11.8 6c0-2.5 2-4.5 4.2-4.6 0 2.4-1.8 4.6-4.2 4.6z",
    ],
  ],
  microsoft: [
    ["#f25022", "M2 2h9.5v9.5H2z"],
    ["#7fba00", "M12.5 2H22v9.5h-9.5z"],
    ["#00a4ef", "M2 12.5h9.5V22H2z"],
    ["#ffb900", "M12.5 12.5H22V22h-9.5z"],
  ],
  github: [
    [
      "currentColor",
      "M9 22.6A11 11 0 1 1 15 22.6V19q0-1.3-.7-2c3-.4 4.7-1.8 4.7-5q0-1.8-1.1-3 .4-1.4-.1-3-1.4 0-2.9 1.1a11 11 0 0 0-5.8 0Q7.6 6 6.2 6q-.5 1.6-.1 3Q5 10.2 5 12c0 3.2 1.7 4.6 4.7 5q-.6.6-.7 1.5C6.5 19.5 6.5 16.5 4 16.6c2 1.2 1.3 4.4 5 3.6z",
    ],
  ],
  facebook: [
    ["#0866ff", "M1 12a11 11 0 1 0 22 0 11 11 0 1 0-22 0z"],
    [
      "#ffffff",
      "M10 22.8V15H7.5v-3H10V9.5c0-3.5 2.5-4.6 6.5-4v2.8c-2 0-3 0-3 1.7v2h3l-.6 3h-2.4v7.9z",
    ],
  ],
  wechat: [
    ["#07c160", "M4 14.5A8 6.5 0 1 1 17 9.3C12 9 8.5 12 9 16q-1.3 0-2.5-.3L3.3 17z"],
    ["#07c160", "M20.5 19.7a6.5 5.4 0 1 0-2 1l2.7 1.3z"],
    ["#ffffff", `M5.3 7.5${FACE}M10.7 7.5${FACE}M13.2 14.2${FACE}M17.8 14.2${FACE}`],
  ],
};
const DOOR = "M11 3h10v18H11v-2h8V5h-8zM2 11h8V7.5l5 4.5-5 4.5V13H2z";

/** @param {string} type of a provider */
export function mark(type) {
  const element = svg("mark", 24, "");
  const shapes = (MARKS[type] ?? [["currentColor", DOOR]]).map(([color, path]) => {
    const shape = document.createElementNS(element.namespaceURI, "path");
    shape.setAttribute("fill", color);
    shape.setAttribute("d", path);
    return shape;
  });
  element.replaceChildren(...shapes);
  return element;
}
