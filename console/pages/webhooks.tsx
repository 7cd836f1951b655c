import { useManaged } from "../context.js";
import { usePages } from "../loading.js";
import { get } from "../service.js";
import { Card, Empty, Head, Progress, Row } from "../ui/layout.js";
import { Values } from "../ui/values.js";
import { counted, When } from "../ui/words.js";

interface Failed {
  id: string;
  webhook: string;
  type: string;
  since: number;
  tries: number;
  cause: string | null;
  givenUp: boolean;
}

export function Webhooks() {
  const { api, settings } = useManaged();
  const webhooks = Object.entries(settings.webhooks);
  const pages = usePages(async (cursor) => {
    const page = await get<{ failed: Failed[]; cursor: string | null }>(api, "webhooks", {
      cursor,
    });
    return { ...page, rows: page.failed };
  });
  return (
    <>
      <Head
        title="Webhooks"
        lead="An operator sends failed deliveries again with saltgate admin webhooks --resend."
      />
      <Card title="Failed deliveries">
        <ul class="rows">
          {pages.rows.map((one) => (
            <Row
              key={`${one.webhook} ${one.id}`}
              title={`${one.type} to ${one.webhook}`}
              end={
                <span class={`badge ${one.givenUp ? "bad" : "warn"}`}>
                  {one.givenUp ? "Given up" : "Still trying"}
                </span>
              }
            >
              <span class="parts">
                {one.cause && <bdi>{one.cause}</bdi>}
                <span>
                  {counted(one.tries, "try", "tries")} since <When at={one.since} exact />
                </span>
                <code>{one.id}</code>
              </span>
            </Row>
          ))}
        </ul>
        {!(pages.rows.length || pages.busy || pages.problem) && (
          <Empty>{webhooks.length ? "No failed deliveries." : "This app has no webhooks."}</Empty>
        )}
        <Progress of={pages} />
      </Card>
      {webhooks.map(([name, webhook]) => (
        <Card key={name} title={`webhooks.${name}`}>
          <Values table={webhook} />
        </Card>
      ))}
    </>
  );
}
