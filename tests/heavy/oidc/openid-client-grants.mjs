// A machine and a terminal on openid-client. It prints the user's code, and then a report.
import * as client from "openid-client";

const [issuer, secret, resource] = process.argv.slice(1);
const byRfc8414 = { execute: [client.allowInsecureRequests], algorithm: "oauth2" };
const discover = (id, how) => client.discovery(new URL(issuer), id, undefined, how, byRfc8414);
const machine = await discover("reports", client.ClientSecretBasic(secret));
const terminal = await discover("terminal", client.None());

async function seen(tokens) {
  const { active, sub, aud, scope } = await client.tokenIntrospection(machine, tokens.access_token);
  return { active, sub, aud, scope };
}

const own = await client.clientCredentialsGrant(machine, { resource });
const scope = "openid notes:read";
const started = await client.initiateDeviceAuthorization(terminal, { scope, resource });
console.log(started.user_code);
const users = await client.pollDeviceAuthorizationGrant(terminal, started);
const renewed = await client.refreshTokenGrant(terminal, users.refresh_token);
console.log(JSON.stringify([await seen(own), await seen(renewed), users.claims().sub]));
