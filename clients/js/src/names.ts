const DIGIT = /\p{Nd}/u;

/**
 * A form that all spellings of one account's name share. It is coarser than the service's own
 * folding, so two accounts may share it too: use it only where that errs on the safe side.
 */
export function roughName(name: unknown): string {
  const folded = Array.from(String(name), (character) => foldCase(foldCase(character)))
    .join("")
    .replace(/\p{Default_Ignorable_Code_Point}/gu, "")
    .replace(/\p{White_Space}+/gu, " ")
    .trim()
    // No name that the service takes is this long, and normalising is slow on endless marks.
    .slice(0, 4096)
    .normalize("NFC")
    .replace(/[\u2018\u2019\u201b\u02bc]/g, "'");
  return (roughAddress(folded) ?? roughPhone(folded) ?? folded)
    .normalize("NFD")
    .replace(/\u0307/g, "")
    .replace(/ı/g, "i");
}

/** JavaScript has no case folding. There and back again comes close, but would lose the ı. */
function foldCase(text: string): string {
  const fold = (it: string) => (it === "ı" ? it : it.toLowerCase().toUpperCase().toLowerCase());
  return Array.from(text.normalize("NFKC"), fold).join("");
}

/** Punycode starts with a label's ASCII letters. Any s goes too, as ß folds to ss. */
function roughAddress(name: string): string | undefined {
  const [, local, domain] = /^([^ ]+)@([^ @]+)$/.exec(name) ?? [];
  const labels = domain?.split(/[.。]/).map((label) => label.replace(/^xn--(?:(.*)-)?.*/, "$1"));
  return labels && `${String(local)}@${labels.join(".").replace(/[^!-~]|s/g, "")}`;
}

/** Trunk prefixes and carrier codes come and go in the middle of a number, never at its ends. */
function roughPhone(name: string): string | undefined {
  if (!/^[^\p{L}\p{N}]*\+/u.test(name)) return undefined;
  const digits = Array.from(name)
    .filter((character) => DIGIT.test(character))
    .map(digitValue)
    .join("")
    // Some islands' numbers are so short that a trunk prefix would be among the last six.
    .replace(/^(24\d|29\d|50\d|6[7-9]\d)0+/, "$1");
  return digits.length < 5 ? undefined : `+${digits.slice(0, 1)} ${digits.slice(-6)}`;
}

/** Unicode keeps each script's digits in a row, from zero. */
function digitValue(digit: string): number {
  const point = digit.codePointAt(0) ?? 0;
  let zero = point;
  while (DIGIT.test(String.fromCodePoint(zero - 1))) zero -= 1;
  return (point - zero) % 10;
}
