// The words here must say what saltgate_auth/operator does.
import type { ComponentProps } from "preact";
import { useManaged } from "../context.js";
import { Action, refuse } from "../ui/dialog.js";
import { Input } from "../ui/fields.js";
import { Card } from "../ui/layout.js";
import { counted, nameOf } from "../ui/words.js";
import { invitationWent, type UserProps } from "./props.js";

type Offer = Omit<ComponentProps<typeof Action>, "confirm"> & { when: string };

function Offered({ when, ...action }: Offer) {
  if (!useManaged().may(action.role)) return null;
  return (
    <li>
      <p class="hint">{when}</p>
      <Action {...action} confirm={action.label} />
    </li>
  );
}

export function Actions({ user, change }: UserProps) {
  const { api, settings, may, link, tell } = useManaged();
  if (!may("support")) return null;
  const { userId, contact, disabled } = user;
  const name = <bdi class="strong">{nameOf(user)}</bdi>;
  const minutes = counted(Math.ceil(settings.jwt_seconds / 60), "minute");
  const jwts = <p>A JWT that is already issued works until it expires, for up to {minutes}.</p>;
  const unused = user.password !== "set" && !user.devices.length && !user.links.length;
  const invitation = settings.login.includes("password")
    ? "Whoever opens its link can set the password."
    : "It links to the login page.";

  return (
    <Card title="Actions">
      <ul class="rows actions">
        {unused && contact && !disabled && (
          <Offered
            role="support"
            label="Send invitation"
            when="The invitation was lost, has expired or was never sent."
            title="Send an invitation?"
            run={() => change(api.invite(userId), invitationWent)}
          >
            <p>
              An invitation goes to <bdi class="strong">{contact}</bdi>. {invitation}
            </p>
          </Offered>
        )}
        <Offered
          role="support"
          label="Clear limits"
          when="The user has to wait after wrong passwords or codes."
          title="Clear the limits?"
          run={() => change(api.clearLimits(userId), "The limits were cleared.")}
        >
          <p>
            The counts of wrong passwords, wrong codes and sent codes of {name} start again. Anyone
            who is guessing gets new tries too. This can be done 10 times a day.
          </p>
        </Offered>
        <Offered
          role="support"
          label="End sessions"
          when="A device was lost or left logged in."
          title="End all sessions?"
          run={() => change(api.endSessions(userId), "All sessions were ended.")}
        >
          <p>{name} is logged out on every device, and can log in again at once.</p>
          {jwts}
        </Offered>
        <Offered
          role="support"
          danger={!disabled}
          label={disabled ? "Enable" : "Disable"}
          when={disabled ? "Let the user log in again." : "Keep the account, but let no one in."}
          title={disabled ? "Enable this account?" : "Disable this account?"}
          run={() =>
            change(
              api.updateUser(userId, { disabled: !disabled }),
              `The account was ${disabled ? "enabled" : "disabled"}.`,
            )
          }
        >
          {disabled ? (
            <p>{name} can log in again. Earlier sessions and recovery codes do not come back.</p>
          ) : (
            <>
              <p>
                {name} is logged out everywhere, and cannot log in until the account is enabled.
                Recovery codes, and codes and links already sent, stop working for good.
              </p>
              {jwts}
            </>
          )}
        </Offered>
        <Offered
          role="admin"
          danger
          label="Lift lock"
          when="The user has lost their second factor or trusted devices."
          title="Lift the lock and remove all factors?"
          run={() => change(api.liftLock(userId), "The lock was lifted, and all factors removed.")}
        >
          <p>
            Device lock goes off for {name}. Every passkey, the authenticator app and the recovery
            codes are removed, all sessions end, and the limits are cleared.
          </p>
          <p>
            {user.password === "none"
              ? "This account has no password, so without its passkeys it may have no way in."
              : "The password stays, and whoever knows it can then get in from any device."}{" "}
            Make sure that it is the owner who asks.
          </p>
        </Offered>
        <Offered
          role="admin"
          danger
          label="Recover"
          when="The account was taken over, or every way in is lost."
          title="Hand this account to its owner?"
          run={(typed) =>
            change(
              api.recover(userId, { contact: typed("contact") }),
              (changed) => `Every way in was removed. ${invitationWent(changed)}`,
            )
          }
        >
          <p>
            {name} loses its password, passkeys, authenticator app, recovery codes, linked accounts,
            devices, consents and sessions. Its profile, metadata and roles stay.
          </p>
          <p>
            The address below becomes its contact
            {settings.sign_up === "verified" && " and its name"}, and gets an invitation:{" "}
            <strong>whoever reads it gets the account.</strong>
            {contact && " If it is a new address, the old one is told."}
            {disabled && " The account stays disabled until you enable it."}
          </p>
          <Input name="contact" label="The owner's email or phone" required />
        </Offered>
        <Offered
          role="admin"
          danger
          label="Delete"
          when="Remove the account for good."
          title="Delete this account?"
          run={async (typed) => {
            if (typed("sure").toLowerCase() !== "delete") refuse("Type the word delete to go on.");
            const { warnings } = await api.deleteUser(userId);
            tell("The account was deleted.", warnings, link("users"));
          }}
        >
          <p>
            {name} is deleted with its profile, metadata, ways in, sessions and history, and the
            name becomes free.{contact && " Its contact is told."}{" "}
            <strong>This cannot be undone.</strong>
          </p>
          {jwts}
          <Input name="sure" label="Type delete to confirm" required />
        </Offered>
      </ul>
    </Card>
  );
}
