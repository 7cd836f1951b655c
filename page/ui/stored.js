/**
 * Reads a choice that this browser keeps, or sets it. Where storage is blocked, it is forgotten.
 * @param {string} name
 * @param {string} [value]
 */
export function stored(name, value) {
  try {
    if (value !== undefined) localStorage.setItem(`saltgate-${name}`, value);
    return localStorage.getItem(`saltgate-${name}`);
  } catch {
    return null;
  }
}
