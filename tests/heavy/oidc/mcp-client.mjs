// The official TypeScript MCP client. It prints the URL that the browser must open, then a report.
import { once } from "node:events";
import { createServer } from "node:http";
import {
  Client,
  StreamableHTTPClientTransport,
  UnauthorizedError,
} from "@modelcontextprotocol/client";

const [serverUrl, clientMetadataUrl] = process.argv.slice(1);
const listener = createServer((request, response) => {
  response.end("Back in the app.");
  if (request.url !== "/favicon.ico") listener.emit("visit", new URL(request.url, redirectUrl));
});
await once(listener.listen(0, "127.0.0.1"), "listening");
const redirectUrl = `http://127.0.0.1:${listener.address().port}/callback`;

const kept = { refreshTokens: new Set() };
const authProvider = {
  redirectUrl,
  clientMetadataUrl: clientMetadataUrl || undefined,
  clientMetadata: { client_name: "Helper", redirect_uris: [redirectUrl] },
  clientInformation: () => kept.client,
  saveClientInformation: (client) => void (kept.client = client),
  tokens: () => kept.tokens,
  saveTokens: (tokens) => void kept.refreshTokens.add((kept.tokens = tokens).refresh_token),
  codeVerifier: () => kept.verifier,
  saveCodeVerifier: (verifier) => void (kept.verifier = verifier),
  discoveryState: () => kept.discovery,
  saveDiscoveryState: (state) => void (kept.discovery = state),
  redirectToAuthorization: (url) => console.log(url.href),
};
const transport = () => new StreamableHTTPClientTransport(new URL(serverUrl), { authProvider });
const client = new Client({ name: "Helper", version: "1" });
const whoAmI = async () => (await client.callTool({ name: "who_am_i" })).content[0].text;

const first = transport();
const visit = once(listener, "visit");
await client.connect(first).catch((error) => {
  if (!(error instanceof UnauthorizedError)) throw error;
});
await first.finishAuth((await visit)[0].searchParams);
await client.connect(transport());
const answers = [await whoAmI()];
kept.tokens = { ...kept.tokens, access_token: "expired" };
answers.push(await whoAmI());

console.log(JSON.stringify({ answers, refreshTokens: kept.refreshTokens.size }));
await client.close();
listener.close();
listener.closeAllConnections();
