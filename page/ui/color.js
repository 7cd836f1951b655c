/** @typedef {number[]} Rgb */

// Text in the accent colour also stands on a wash of it, which takes a little of the contrast.
const CONTRAST = 6;
const CARDS = { light: [255, 255, 255], dark: [26, 33, 31] };
const INKS = { light: [0, 0, 0], dark: [255, 255, 255] };

/**
 * Gives the page an app's colour, darkened or lightened until text in it can be read.
 * The policy forbids style elements, but not properties that a script sets.
 * @param {string} color `#rgb` or `#rrggbb`
 */
export function useColor(color) {
  const digits = color.length === 4 ? color.replace(/\w/g, "$&$&") : color;
  const brand = digits.match(/[\da-f]{2}/gi)?.map((pair) => parseInt(pair, 16));
  if (brand?.length !== 3) return;
  for (const theme of /** @type {const} */ (["light", "dark"])) {
    let accent = brand;
    while (contrast(accent, CARDS[theme]) < CONTRAST) accent = mix(accent, INKS[theme], 0.03);
    const shades = {
      accent,
      hover: mix(accent, INKS[theme], 0.2),
      wash: mix(CARDS[theme], accent, 0.1),
    };
    for (const [name, rgb] of Object.entries(shades)) {
      const value = `rgb(${rgb.map(Math.round).join(" ")})`;
      document.documentElement.style.setProperty(`--app-${theme}-${name}`, value);
    }
  }
}

/**
 * @param {Rgb} from
 * @param {Rgb} to
 * @param {number} share
 */
function mix(from, to, share) {
  return from.map((value, index) => value + ((to[index] ?? 0) - value) * share);
}

/**
 * WCAG 2's contrast ratio.
 * @param {Rgb[]} pair
 */
function contrast(...pair) {
  const levels = pair.map((rgb) => {
    const [red = 0, green = 0, blue = 0] = rgb.map((byte) => {
      const value = byte / 255;
      return value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4;
    });
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...levels) / Math.min(...levels);
}
