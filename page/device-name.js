// Order matters: Edge also says Chrome, Chrome also says Safari, and Android also says Linux.
const BROWSERS = {
  Edge: /Edg/,
  Firefox: /Firefox|FxiOS/,
  Chrome: /Chrome|CriOS/,
  Safari: /Safari/,
};
const SYSTEMS = {
  iPhone: /iPhone/,
  iPad: /iPad/,
  Android: /Android/,
  Windows: /Windows/,
  Mac: /Macintosh/,
  ChromeOS: /CrOS/,
  Linux: /Linux/,
};

/** A name that helps people tell their devices apart, such as "Firefox · Windows". */
export function deviceName() {
  const names = [BROWSERS, SYSTEMS].map(
    (patterns) =>
      Object.entries(patterns).find(([, pattern]) => pattern.test(navigator.userAgent))?.[0],
  );
  return names.filter(Boolean).join(" · ") || undefined;
}
