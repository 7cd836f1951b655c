import { randomHex } from "./bytes.js";
import type { Connection, Extras } from "./connection.js";
import { stronger, type Cost } from "./cost.js";
import { ProtocolError, Unavailable, WrongCredentials } from "./errors.js";
import { isFields, isText, pick } from "./fields.js";
import { roughName } from "./names.js";
import type { Password } from "./passwords.js";
import { subjectOf, type Salts } from "./salts.js";
import type { Scheme } from "./schemes/scheme.js";
import type { Vault } from "./storage/vault.js";

/**
 * An imported account's first login, the only time that signed-time shows the service a password.
 * A hostile service would offer it to everyone, so the client remembers who does not need it.
 */
export class Migration {
  constructor(
    private readonly connection: Connection,
    private readonly vault: Vault,
    private readonly salts: Salts,
    private readonly scheme: Scheme,
    private readonly enabled: boolean,
  ) {}

  /** Notes that the account has used signed-time. Clients without `migrate` do so too. */
  async ruleOut(account: string): Promise<void> {
    if (this.scheme.name !== "signed-time") return;
    const subject = await subjectOf(this.scheme.name, roughName(account));
    await this.vault.edit(({ signedTime }) => {
      if (!signedTime.includes(subject)) signedTime.push(subject);
    });
  }

  async isPossible(account: string): Promise<boolean> {
    return this.enabled && this.scheme.name === "signed-time" && !(await this.isRuledOut(account));
  }

  async isRuledOut(account: string): Promise<boolean> {
    // Version 0.1 knew accounts by the name as typed.
    const forms = [roughName(account), account].map((name) => subjectOf(this.scheme.name, name));
    const [{ signedTime }, subjects] = await Promise.all([this.vault.read(), Promise.all(forms)]);
    return subjects.some((subject) => signedTime.includes(subject));
  }

  /** A refused login's error, with the cause if that may be an offer which this device turned down. */
  async explain(account: string, error: WrongCredentials): Promise<WrongCredentials> {
    const offered = this.enabled && this.salts.lastOffered === account;
    if (!(offered && (await this.isRuledOut(account)))) return error;
    return new WrongCredentials(
      "This name has been used on this device before, and the service now asks for its password " +
        "as for an imported account, so the password was not sent. Reset the password. Or, if you " +
        "know that the account was moved here since, log in once from another browser or device.",
      { rc: error.rc, reason: "imported" },
    );
  }

  /** Gives the account a credential, if the service asks for one and may be trusted with it. */
  async runIfOffered(
    account: string,
    password: Password,
    cost: Cost,
    ticket?: string,
  ): Promise<void> {
    if (!(await this.isPossible(account))) return;
    const { salt, migrationKey } = await this.salts.lookUp(account, ticket);
    if (!migrationKey) return;
    const { kid, key } = await readKey(migrationKey);
    const { seal } = await import("./sealing.js").catch((cause: unknown) => {
      throw new Unavailable("The script that encrypts the password did not load.", { cause });
    });
    const chosen = await this.scheme.credential(password, stronger(cost, salt.cost), false);
    const prover: Extras["prover"] = {
      async prove({ url, now, deviceId }) {
        const claims = { htu: url, iat: now, jti: randomHex(16), jkt: deviceId };
        // The old system hashed what was typed, not its NFC form.
        const content = { password: password.typed, ...chosen.fields, ...claims };
        return { sealed: await seal(content, key, kid) };
      },
    };
    try {
      await this.connection.sendFor(account, "migrate", { ticket }, prover);
    } catch (error) {
      if (!(error instanceof WrongCredentials)) throw error;
      // Another device, or a try whose reply was lost, may have moved the account meanwhile.
      if ((await this.salts.lookUp(account, ticket)).migrationKey) throw error;
      return;
    }
    await this.ruleOut(account);
    await this.salts.keep(account, chosen.salt);
  }
}

async function readKey(offer: unknown): Promise<{ kid: string; key: CryptoKey }> {
  const { kid, ...jwk } = pick(isFields(offer) ? offer : {}, {
    kid: isText,
    kty: isText,
    crv: isText,
    x: isText,
    y: isText,
  });
  try {
    const algorithm = { name: "ECDH", namedCurve: "P-256" };
    return { kid, key: await crypto.subtle.importKey("jwk", jwk, algorithm, true, []) };
  } catch (cause) {
    throw new ProtocolError("The server's migrationKey is not a P-256 key.", { cause });
  }
}
