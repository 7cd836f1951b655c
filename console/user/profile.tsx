import { useManaged } from "../context.js";
import type { Field, Settings } from "../service.js";
import { Action, type Typed } from "../ui/dialog.js";
import { Input } from "../ui/fields.js";
import { Card, Empty, Facts } from "../ui/layout.js";
import { Roles } from "../ui/people.js";
import { rolesIn, type UserProps } from "./props.js";

const STANDARD = {
  name: "Full name",
  givenName: "Given name",
  familyName: "Family name",
  picture: "Picture URL",
  locale: "Locale",
};

const fieldsOf = ({ fields }: Settings) => [
  ...Object.entries(STANDARD).map(([id, label]) => ({ id, label, type: "text", choices: [] })),
  ...Object.entries(fields).map(([id, field]) => ({ ...field, id, label: field.label || id })),
];

function choicesOf({ type, choices }: Field): [string, string][] | undefined {
  if (type === "text") return undefined;
  const values = type === "boolean" ? ["Yes", "No"] : choices;
  return [["", "Not set"], ...values.map((one): [string, string] => [one, one])];
}

export function Profile({ user, change }: UserProps) {
  const { api, settings } = useManaged();
  const fields = fieldsOf(settings);
  const shown = (id: string) => {
    const value = Object.hasOwn(user.profile, id) ? user.profile[id] : "";
    return typeof value === "boolean" ? (value ? "Yes" : "No") : (value ?? "");
  };
  const filled = fields.filter(({ id }) => shown(id));

  // Only what was edited is sent, so that what the user changed meanwhile stays.
  function run(typed: Typed) {
    const edited = fields.filter(({ id }) => typed(id) !== shown(id));
    const values = edited.map(({ id, type }) => {
      const value = type === "boolean" ? typed(id) === "Yes" : typed(id);
      return [id, typed(id) ? value : null] as const;
    });
    const profile = Object.fromEntries(values);
    return change(api.updateUser(user.userId, { profile }), "The profile was saved.");
  }

  const edit = (
    <Action role="support" label="Edit profile" title="Edit the profile" confirm="Save" run={run}>
      <p>The user and the app see these values. An empty field is removed.</p>
      {fields.map((field) => (
        <Input
          key={field.id}
          name={field.id}
          label={field.label}
          value={shown(field.id)}
          choices={choicesOf(field)}
        />
      ))}
    </Action>
  );
  return (
    <Card title="Profile" action={edit}>
      {filled.length ? (
        <Facts rows={filled.map(({ id, label }) => [label, shown(id)])} />
      ) : (
        <Empty>Nothing is filled in.</Empty>
      )}
    </Card>
  );
}

export function UserRoles({ user, change }: UserProps) {
  const { api } = useManaged();
  const run = (typed: Typed) =>
    change(
      api.updateUser(user.userId, { roles: rolesIn(typed("roles")) }),
      "The roles were saved.",
    );
  const edit = (
    <Action role="admin" label="Edit roles" title="Edit the roles" confirm="Save" run={run}>
      <p>
        This list replaces the user's roles in the app. A JWT that is already issued keeps the old
        ones until it expires. No role gives access to this console.
      </p>
      <Input name="roles" label="Roles" value={user.roles.join(", ")} hint="With commas between." />
    </Action>
  );
  return (
    <Card title="Roles" action={edit}>
      {user.roles.length ? (
        <p class="padded">
          <Roles roles={user.roles} />
        </p>
      ) : (
        <Empty>No roles.</Empty>
      )}
    </Card>
  );
}
