import { ProtocolError } from "./errors.js";
import { isWhole, pick, type Fields } from "./fields.js";

/** Argon2id's cost. */
export interface Cost {
  memoryKib: number;
  iterations: number;
}

export const DEFAULT_COST: Cost = { memoryKib: 65_536, iterations: 3 };

export const COST_LIMITS = "19,456 to 262,144 KiB and 2 to 10 iterations";

/** The limits keep a server from weakening the hash or exhausting the device. */
export function isSafe({ memoryKib, iterations }: Cost): boolean {
  return within(memoryKib, 19_456, 262_144) && within(iterations, 2, 10);
}

export function readCost(kdf: Fields): Cost {
  const cost = pick(kdf, { memoryKib: isWhole, iterations: isWhole });
  if (!isSafe(cost)) throw new ProtocolError(`The server asks for a cost outside ${COST_LIMITS}.`);
  return cost;
}

/** The cheapest cost that is below neither, so that no client undoes what another has raised. */
export function stronger(one: Cost, other: Cost = one): Cost {
  return {
    memoryKib: Math.max(one.memoryKib, other.memoryKib),
    iterations: Math.max(one.iterations, other.iterations),
  };
}

export function isBelow(one: Cost, other: Cost): boolean {
  return one.memoryKib < other.memoryKib || one.iterations < other.iterations;
}

function within(value: number, least: number, most: number): boolean {
  return Number.isInteger(value) && value >= least && value <= most;
}
