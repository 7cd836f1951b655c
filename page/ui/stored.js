/**
 * Reads a note that this browser keeps, or sets it; "" removes it. Blocked storage forgets it.
 * @param {string} name
 * @param {string} [value]
 * @param {"localStorage" | "sessionStorage"} area
 */
export function stored(name, value, area = "localStorage") {
  try {
    if (value) globalThis[area].setItem(`saltgate-${name}`, value);
    else if (value === "") globalThis[area].removeItem(`saltgate-${name}`);
    return globalThis[area].getItem(`saltgate-${name}`);
  } catch {
    return null;
  }
}
