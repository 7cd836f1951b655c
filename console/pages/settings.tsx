import { useManaged } from "../context.js";
import type { Table } from "../service.js";
import { Card, Head } from "../ui/layout.js";
import { isTable, isUnset, Values } from "../ui/values.js";

const ON_OTHER_PAGES = ["clients", "webhooks"];

export function AppSettings() {
  const { app, settings } = useManaged();
  const all = Object.entries(settings).filter(([name]) => !ON_OTHER_PAGES.includes(name));
  const tables = all.filter(([, value]) => isTable(value) && !isUnset(value));
  const general = Object.fromEntries(all.filter((entry) => !tables.includes(entry)));
  return (
    <>
      <Head
        title="Settings"
        lead="As they apply now, with the defaults. An operator changes them in saltgate.toml."
      />
      <Card title={`apps.${app.bundleId}`}>
        <Values table={general} />
      </Card>
      {tables.map(([name, table]) => (
        <Card key={name} title={`apps.${app.bundleId}.${name}`}>
          <Values table={table as Table} />
        </Card>
      ))}
    </>
  );
}
