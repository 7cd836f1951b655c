import { useManaged } from "../context.js";
import type { Table } from "../service.js";
import { Action, refuse, type Typed } from "../ui/dialog.js";
import { Input } from "../ui/fields.js";
import { Card, Empty } from "../ui/layout.js";
import { isTable, isUnset } from "../ui/values.js";
import type { UserProps } from "./props.js";

/** The merge patch from one to the other. What the backend wrote meanwhile under other keys stays. */
function patch(before: Table, after: Table): Table {
  const [old, wanted] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const changes = [...new Set([...old.keys(), ...wanted.keys()])].flatMap((name) => {
    const [from, to = null] = [old.get(name), wanted.get(name)];
    if (JSON.stringify(from) === JSON.stringify(to)) return [];
    return [[name, isTable(from) && isTable(to) ? patch(from, to) : to] as const];
  });
  return Object.fromEntries(changes);
}

function parse(text: string): Table {
  let value: unknown;
  try {
    value = JSON.parse(text || "{}");
  } catch (error) {
    refuse(`This is not JSON. ${(error as Error).message}`);
  }
  return isTable(value) ? value : refuse('Metadata is a JSON object, such as {"plan": "pro"}.');
}

/** JavaScript would round these, and so store another number than the one that was typed. */
const isInexact = (value: unknown): boolean =>
  typeof value === "number"
    ? Math.abs(value) > Number.MAX_SAFE_INTEGER
    : typeof value === "object" && Object.values(value ?? {}).some(isInexact);

export function Metadata({ user, change }: UserProps) {
  const { api } = useManaged();
  const text = JSON.stringify(user.metadata, null, 2);

  function run(typed: Typed) {
    const metadata = patch(user.metadata, parse(typed("metadata")));
    if (isInexact(metadata)) refuse("A number is too long to save exactly. Put it in quotes.");
    return change(api.updateUser(user.userId, { metadata }), "The metadata was saved.");
  }

  const edit = (
    <Action role="support" label="Edit metadata" title="Edit the metadata" confirm="Save" run={run}>
      <p>
        The app may rely on these values, and the user cannot change them. A key that you take out
        or set to null is removed.
      </p>
      <Input name="metadata" label="Metadata, as JSON" value={text} lines={10} />
    </Action>
  );
  return (
    <Card title="Metadata" action={edit}>
      {isUnset(user.metadata) ? <Empty>No metadata.</Empty> : <pre class="padded">{text}</pre>}
      {isInexact(user.metadata) && <p class="padded hint">Very long numbers are shown rounded.</p>}
    </Card>
  );
}
