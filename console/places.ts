// Addresses are #/APP/PAGE/ID. A search is never in one, so the browser's history holds no names.
import { useEffect, useState } from "preact/hooks";

const KEPT = "saltgate-console-place";

export const address = (...parts: string[]) => `#/${parts.map(encodeURIComponent).join("/")}`;

function parts(): string[] {
  try {
    return location.hash.split("/").slice(1).map(decodeURIComponent);
  } catch {
    return [];
  }
}

export function usePlace(): string[] {
  const [place, setPlace] = useState(parts);
  useEffect(() => {
    const follow = () => setPlace(parts());
    addEventListener("hashchange", follow);
    follow();
    return () => removeEventListener("hashchange", follow);
  }, []);
  return place;
}

/** So that a link to a user still leads there after the login. */
export function keepPlace() {
  sessionStorage.setItem(KEPT, location.hash);
}

export function resumePlace() {
  const kept = sessionStorage.getItem(KEPT);
  sessionStorage.removeItem(KEPT);
  if (kept && !location.hash) history.replaceState(null, "", kept);
}
