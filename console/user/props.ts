import type { ManagedUser } from "saltgate";

export type Done = string | ((changed: ManagedUser) => string);

export interface UserProps {
  user: ManagedUser;
  /** Shows the user as the call leaves them, and says `done`. */
  change: (sent: Promise<ManagedUser>, done: Done) => Promise<void>;
}

export const rolesIn = (typed: string) => typed.split(/[\s,]+/).filter(Boolean);

/** A message that could not be sent is among the warnings, so "sent" must not stand before them. */
export const invitationWent = (user: ManagedUser) =>
  user.warnings.some(({ step }) => step === "invitation")
    ? ""
    : `An invitation was sent to ${user.contact ?? ""}.`;
