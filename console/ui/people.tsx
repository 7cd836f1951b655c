import type { UserSummary } from "saltgate";
import { useManaged } from "../context.js";
import { nameOf, When } from "./words.js";

/** A letter, since the policy lets no picture in from elsewhere. */
export function Avatar({ user }: { user: UserSummary }) {
  const name = String(user.profile.name ?? nameOf(user));
  const letter = /[\p{L}\p{N}]/u.exec(name)?.[0].toUpperCase() ?? "?";
  return (
    <span class={`avatar tint-${String((letter.codePointAt(0) ?? 0) % 4)}`} aria-hidden="true">
      {letter}
    </span>
  );
}

export function Status({ user }: { user: UserSummary }) {
  if (user.disabled) return <span class="badge bad">Disabled</span>;
  if (user.invited) return <span class="badge warn">Not yet used</span>;
  return <span class="badge good">Active</span>;
}

export const Roles = ({ roles }: { roles: string[] }) => (
  <span class="tags">
    {roles.map((role) => (
      <span key={role} class="badge">
        {role}
      </span>
    ))}
  </span>
);

export function UserTable({ users }: { users: UserSummary[] }) {
  const { link } = useManaged();
  return (
    <table class="users">
      <thead>
        <tr>
          <th>User</th>
          <th class="wide">Roles</th>
          <th>Status</th>
          <th class="wide">Created</th>
        </tr>
      </thead>
      <tbody>
        {users.map((user) => (
          <tr key={user.userId}>
            <td>
              <div class="person">
                <Avatar user={user} />
                <div>
                  <a href={link("users", user.userId)}>
                    <bdi>{nameOf(user)}</bdi>
                  </a>
                  <p class="hint parts">
                    {user.profile.name && <bdi>{user.profile.name}</bdi>}
                    {user.contact && user.contact !== nameOf(user) && <bdi>{user.contact}</bdi>}
                  </p>
                </div>
              </div>
            </td>
            <td class="wide">
              <Roles roles={user.roles} />
            </td>
            <td>
              <Status user={user} />
            </td>
            <td class="wide muted">
              <When at={user.createdAt} />
            </td>
          </tr>
        ))}
      </tbody>
    </table>
  );
}
