import type { HistoryEntry, ManagedUser } from "saltgate";
import { useManaged } from "../context.js";
import { usePages } from "../loading.js";
import { Card, Empty, Progress, Row } from "../ui/layout.js";
import { counted, When } from "../ui/words.js";

function maker({ type, id, name = id }: HistoryEntry["by"]) {
  if (type === "user") return "By the user";
  if (type === "stranger") return "From an unknown device";
  return name ? `By ${name} (${type})` : `By the ${type}`;
}

export function History({ user }: { user: ManagedUser }) {
  const { api } = useManaged();
  // Each change gives a new `user`, and so reads the history again.
  const pages = usePages(async (cursor) => {
    const page = await api.historyPage(user.userId, cursor);
    return { ...page, rows: page.entries };
  }, user);
  return (
    <Card title="History" action={<p class="hint">The last 90 days</p>}>
      <div class="scrolling" tabIndex={0} role="group" aria-label="Entries">
        <ol class="rows">
          {pages.rows.map((entry, index) => (
            <Row key={index} title={entry.text} end={<When at={entry.time} exact />}>
              {entry.outcome !== "ok" && <span class="badge bad">{entry.outcome}</span>}{" "}
              <span class="parts">
                <bdi>{maker(entry.by)}</bdi>
                {entry.device && <bdi>{entry.device}</bdi>}
                {entry.client && <bdi>through {entry.client}</bdi>}
                {entry.count > 1 && <span>{counted(entry.count, "time")} that day</span>}
              </span>
            </Row>
          ))}
        </ol>
        {!(pages.rows.length || pages.busy || pages.problem) && <Empty>No entries.</Empty>}
        <Progress of={pages} />
      </div>
    </Card>
  );
}
