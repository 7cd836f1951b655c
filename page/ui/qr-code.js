import { svg } from "./dom.js";

/**
 * Draws text as a QR code, black on white in both themes, as scanners expect it.
 * @param {string} text
 */
export async function qrCode(text) {
  const { encode } = await import("../client/qr.js");
  const { data, size } = encode(text, { ecc: "M", border: 4 });
  const squares = data.flatMap((row, y) =>
    row.map((dark, x) => (dark ? `M${String(x)} ${String(y)}h1v1h-1z` : "")),
  );
  return svg("qr", size, squares.join(""));
}
