// Providers that are not ours, on loopback. Each knows one client, and checks its secret and URL.
import { createEmulator } from "emulate";
import Provider from "oidc-provider";

const { stack, ports, clientId, secret, emails } = JSON.parse(process.argv[1]);
const client = (id) => ({
  client_id: clientId,
  client_secret: secret,
  redirect_uris: [`${stack}/callback/${id}`],
});

const oidc = new Provider(`http://127.0.0.1:${ports.corp}`, {
  clients: [client("corp")],
  pkce: { required: () => true },
  claims: { email: ["email", "email_verified"], profile: ["name"] },
  findAccount: (_, sub) => ({
    accountId: sub,
    claims: () => ({ sub, email: emails.corp, email_verified: true, name: "Joy" }),
  }),
});
await new Promise((listening) => oidc.listen(ports.corp, "127.0.0.1", listening));

for (const service of ["google", "apple", "github", "microsoft"]) {
  const users = [{ login: "joy", name: "Joy", email: emails[service], email_verified: true }];
  const clients = [{ ...client(service), name: "saltgate", team_id: "TEAM123456" }];
  await createEmulator({
    service,
    port: ports[service],
    baseUrl: `http://127.0.0.1:${ports[service]}`,
    seed: {
      [service]: { users, [service === "github" ? "oauth_apps" : "oauth_clients"]: clients },
    },
  });
}
console.log("ready");
