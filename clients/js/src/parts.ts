import { ServerClock } from "./clock.js";
import { Codes } from "./codes.js";
import { Connection } from "./connection.js";
import { Credentials } from "./credentials.js";
import type { Fields } from "./fields.js";
import { HeadStart } from "./head-start.js";
import { Held } from "./held.js";
import { Migration } from "./migration.js";
import { withDefaults, type ClientOptions } from "./options.js";
import { Retries } from "./retries.js";
import { Salts } from "./salts.js";
import { Vault } from "./storage/vault.js";
import { Tokens } from "./tokens.js";
import { baseUrl } from "./urls.js";

/** What one client's flows share. */
export type Parts = ReturnType<typeof assemble>;

export function assemble(url: string, app: string | undefined, options: ClientOptions) {
  const base = baseUrl(url);
  const { bundleId, scheme, cost, storage, policy, fetch, clock } = withDefaults(app, options);
  const vault = new Vault(storage, `${base} ${bundleId ?? ""}`);
  const connection = new Connection(base, bundleId, new ServerClock(clock), vault, fetch);
  connection.language = options.language;
  const retries = new Retries(clock);
  const tokens = new Tokens(connection, vault);
  const salts = new Salts(connection, vault, scheme);
  const migration = new Migration(connection, vault, salts, scheme, options.migrate ?? false);
  return {
    scheme,
    cost,
    policy,
    vault,
    connection,
    retries,
    tokens,
    salts,
    migration,
    held: new Held(vault, connection.clock),
    headStart: new HeadStart(),
    codes: new Codes(connection, vault, tokens, retries),
    credentials: new Credentials(connection, salts, migration, retries, scheme, cost),
    /** The fields that every /login has. */
    loginFields: { deviceName: options.deviceName, jwt: options.jwt ? true : undefined },
    /** Calls a route that is safe to repeat, with the token. */
    call: (route: string, body?: Fields) => retries.repeat(() => tokens.send(route, body)),
  };
}
