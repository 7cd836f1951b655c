import { AccountExists } from "saltgate";
import { useManaged } from "../context.js";
import { Action, refuse, type Typed } from "../ui/dialog.js";
import { Input } from "../ui/fields.js";
import { invitationWent, rolesIn } from "./props.js";

export function NewUser({ invite }: { invite: boolean }) {
  const { api, settings, may, link, tell } = useManaged();
  const nameIsContact = settings.sign_up === "verified";

  async function run(typed: Typed) {
    const user = await api
      .createUser({
        account: typed("account"),
        contact: typed("contact") || undefined,
        profile: typed("name") ? { name: typed("name") } : {},
        roles: rolesIn(typed("roles")),
        invite,
      })
      .catch((error: unknown) => {
        if (!(error instanceof AccountExists) || error.reason) throw error;
        return refuse("An account has this name already. Search for it under Users.");
      });
    const done = `The account was created. ${invite ? invitationWent(user) : ""}`;
    tell(done, user.warnings, link("users", user.userId));
  }

  return (
    <Action
      role="support"
      primary={invite}
      label={invite ? "Invite user" : "Create user"}
      title={invite ? "Invite a user" : "Create a user"}
      confirm={invite ? "Send invitation" : "Create account"}
      run={run}
    >
      <p>
        {invite
          ? "This creates an account and sends an invitation to its contact."
          : "This creates an account with no password, and sends no invitation. You can send one later."}{" "}
        The contact counts as confirmed: whoever reads it can get into the account.
      </p>
      <Input name="account" label={nameIsContact ? "Email or phone" : "Account name"} required />
      {!nameIsContact && (
        <Input
          name="contact"
          label="Email or phone"
          hint={invite ? "Leave it empty if the account name is the address." : "Optional."}
        />
      )}
      <Input name="name" label="Full name" hint="Optional." />
      {may("admin") && <Input name="roles" label="Roles" hint="Optional, with commas between." />}
    </Action>
  );
}
