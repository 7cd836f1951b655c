import { UnsupportedBrowser } from "./errors.js";

export function unsupported(feature: string, cause?: unknown): UnsupportedBrowser {
  return new UnsupportedBrowser(`This browser has no ${feature}: update it.`, { cause });
}

export function requireFeature(value: unknown, feature: string): void {
  if (!value) throw unsupported(feature);
}
