const APOSTROPHES = /['`´ʹʻʼʽ՚‘’‛′‵ꞌ]/gu;
const DIGIT = /\p{Nd}/u;

/**
 * A form that all spellings of one account's name share. It is coarser than the service's own
 * folding, so two accounts may share it too: use it only where that errs on the safe side.
 */
export function roughName(name: unknown): string {
  const folded = String(name)
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    // No name that the service takes is this long, and normalising is slow on endless marks.
    .slice(0, 4096)
    .replace(APOSTROPHES, "")
    .normalize("NFKD")
    // There and back again, which also joins ß with ss, and ı with i.
    .toLowerCase()
    .toUpperCase()
    .toLowerCase()
    .replace(APOSTROPHES, "")
    .replace(/i\u0307+/g, "i")
    .replace(/ς/g, "σ")
    .replace(/ +/g, " ")
    .trim()
    .normalize("NFC");
  return roughAddress(folded) ?? roughPhone(folded) ?? folded;
}

/** An international label of the domain counts as any other, in punycode or not. */
function roughAddress(name: string): string | undefined {
  const at = name.lastIndexOf("@");
  if (at < 0) return undefined;
  const labels = name.slice(at + 1).split(/[.。]/);
  const domain = labels.filter(Boolean).map((it) => (/^xn--|[^ -~]/.test(it) ? "*" : it));
  return `${name.slice(0, at)}@${domain.join(".")}`;
}

/** Trunk prefixes and carrier codes come and go in the middle of a number, never at its ends. */
function roughPhone(name: string): string | undefined {
  if (!/^[^\p{L}\p{N}]*\+/u.test(name)) return undefined;
  const digits = Array.from(name)
    .filter((character) => DIGIT.test(character))
    .map(digitValue)
    .join("")
    .replace(/^0+/, "");
  return digits.length < 5 ? undefined : `+${digits.slice(0, 1)} ${digits.slice(-6)}`;
}

/** Unicode keeps each script's digits in a row, from zero. */
function digitValue(digit: string): number {
  const point = digit.codePointAt(0) ?? 0;
  let zero = point;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero -= 1;
  return (point - zero) % 10;
}
