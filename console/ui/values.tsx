// Settings, under the names that they have in saltgate.toml.
import type { Table } from "../service.js";

export const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const isUnset = (value: unknown) =>
  value === null || value === "" || (typeof value === "object" && !Object.keys(value).length);

function Value({ name, value }: { name: string; value: unknown }) {
  if (isUnset(value)) return <span class="muted">Not set</span>;
  if (isTable(value)) return <Values table={value} />;
  if (Array.isArray(value)) {
    return (
      <ul>
        {value.map((one: unknown, index) => (
          <li key={index}>
            <Value name={name} value={one} />
          </li>
        ))}
      </ul>
    );
  }
  // The service says of a secret only whether there is one.
  if (typeof value === "boolean" && /(secret|key)$/.test(name)) {
    return <span class="muted">{value ? "Set, and never shown" : "Not set"}</span>;
  }
  const text = typeof value === "string" ? value : JSON.stringify(value);
  return <bdi>{text.startsWith("data:") ? "An image" : text}</bdi>;
}

export const Values = ({ table }: { table: Table }) => (
  <dl class="facts values">
    {Object.entries(table).map(([name, value]) => (
      <div key={name}>
        <dt>{name}</dt>
        <dd>
          <Value name={name} value={value} />
        </dd>
      </div>
    ))}
  </dl>
);
