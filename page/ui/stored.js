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

/**
 * A note that is dropped when its time is up.
 * @param {string} name
 * @param {number} seconds
 * @param {"localStorage" | "sessionStorage"} [area]
 */
export function timedNote(name, seconds, area) {
  return {
    /** @param {string} value "" removes it */
    write(value) {
      stored(name, value && `${String(Date.now() + seconds * 1000)} ${value}`, area);
    },
    read() {
      const [, end, value = ""] = /^(\d+) (.*)/s.exec(stored(name, undefined, area) ?? "") ?? [];
      return Date.now() < Number(end) ? value : (stored(name, "", area) ?? "");
    },
  };
}
