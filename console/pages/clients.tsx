import { useManaged } from "../context.js";
import { Card, Empty, Head } from "../ui/layout.js";
import { Values } from "../ui/values.js";

export function Clients() {
  const clients = Object.entries(useManaged().settings.clients);
  return (
    <>
      <Head
        title="Clients"
        lead="The OpenID Connect and OAuth clients in saltgate.toml. An operator changes them there."
      />
      {clients.map(([id, client]) => (
        <Card key={id} title={client.name || id}>
          <Values table={{ client_id: id, ...client }} />
        </Card>
      ))}
      {!clients.length && (
        <div class="card">
          <Empty>This app's settings name no clients.</Empty>
        </div>
      )}
    </>
  );
}
