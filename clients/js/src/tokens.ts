import type { Connection, Extras } from "./connection.js";
import { NotLoggedIn, ProtocolError, StorageError, Unavailable } from "./errors.js";
import { isTime, isToken, isUserId, matching, pick, type Fields } from "./fields.js";
import { GatewayRefusal, StaleToken } from "./replies.js";
import type { SessionTokens, State, Vault } from "./storage/vault.js";

const isJwt = matching(/^[\w.-]{1,8192}$/);
const JWT_MARGIN_SECONDS = 60;

/** The session's tokens: sending, refreshing and dropping them. */
export class Tokens {
  constructor(
    private readonly connection: Connection,
    private readonly vault: Vault,
  ) {}

  async stored(): Promise<SessionTokens> {
    const state = await this.vault.read().catch((cause: unknown) => {
      if (!(cause instanceof StorageError)) throw cause;
      throw new NotLoggedIn(`No login could be read. ${cause.message}`, {
        reason: "storage",
        cause,
      });
    });
    return sessionIn(state);
  }

  /** Stores a reply's new session, and gives it with the one that it replaces. */
  keep(data: Fields): Promise<{ session: SessionTokens; replaced?: SessionTokens }> {
    const session = this.#read(data);
    return this.vault.edit((state) => {
      const replaced = state.grant?.sessionId === session.sessionId ? undefined : state.grant;
      state.grant = session;
      delete state.waiting;
      return { session, replaced };
    });
  }

  /** Drops a session's tokens and gives them, but spares those of a login made since. */
  forget(sessionId: string): Promise<SessionTokens | undefined> {
    return this.#dropIf((held) => held.sessionId === sessionId);
  }

  /** Ends a session that is stored no longer. One that is over already is no error. */
  async end(session: SessionTokens): Promise<void> {
    const logOut = () => this.connection.send("logout", {}, { token: session.token });
    try {
      await logOut().catch(async (error: unknown) => {
        if (!isStale(error)) throw error;
        const { refreshToken } = session;
        // In place, so that a retry goes on from the new pair.
        Object.assign(session, this.#read(await this.connection.send("refresh", { refreshToken })));
        return logOut();
      });
    } catch (error) {
      if (!(error instanceof NotLoggedIn)) throw error;
    }
  }

  async usable(): Promise<SessionTokens> {
    const session = await this.stored();
    return this.#expired(session) ? this.renew(session) : session;
  }

  /** Tokens newer than `stale`: those that another tab or call got, or else new ones. */
  async renew(stale: SessionTokens): Promise<SessionTokens> {
    const replace = (old: SessionTokens) => this.#refresh(old, (it) => it.token !== old.token);
    const session = await replace(stale);
    // After a lost reply the server repeats its pair, which may have expired by now.
    return this.#expired(session) ? replace(session) : session;
  }

  /** A JWT with time left, and another one than `refused`. */
  async jwt(refused?: string): Promise<string> {
    const lasts = ({ jwt }: SessionTokens, until: "renewAt" | "expiresAt") =>
      jwt !== undefined && jwt.value !== refused && this.connection.clock.localNow() < jwt[until];
    const isFresh = (session: SessionTokens) => lasts(session, "renewAt");
    const held = await this.stored();
    const { jwt } = isFresh(held)
      ? held
      : await this.#refresh(held, isFresh, true).catch((error: unknown) => {
          if (error instanceof Unavailable && lasts(held, "expiresAt")) return held;
          throw error;
        });
    if (!jwt) throw new ProtocolError("The service gave no JWT: upgrade its stack.");
    return jwt.value;
  }

  /** Calls a route with the token, refreshing it if need be. */
  async send(route: string, body?: Fields, prover?: Extras["prover"]): Promise<Fields> {
    const sendWith = async ({ token }: SessionTokens) => {
      try {
        return await this.connection.send(route, body, { token, prover });
      } catch (error) {
        if (error instanceof NotLoggedIn) await this.#dropIf((held) => held.token === token);
        throw error;
      }
    };
    const session = await this.usable();
    try {
      return await sendWith(session);
    } catch (error) {
      if (!isStale(error)) throw error;
      return sendWith(await this.renew(session));
    }
  }

  // The lock is held across the request: a refresh token that is sent late ends its session.
  #refresh(
    stale: SessionTokens,
    willDo: (held: SessionTokens) => boolean,
    jwt?: true,
  ): Promise<SessionTokens> {
    return this.vault.edit(async (state) => {
      const held = sessionIn(state);
      if (held.userId !== stale.userId) {
        throw new NotLoggedIn("Another account has logged in on this device meanwhile.");
      }
      if (willDo(held)) return held;
      try {
        const { refreshToken } = held;
        state.grant = this.#read(await this.connection.send("refresh", { refreshToken, jwt }));
        return state.grant;
      } catch (error) {
        if (error instanceof NotLoggedIn) delete state.grant;
        throw error;
      }
    });
  }

  #read(data: Fields): SessionTokens {
    const session = pick(data, {
      userId: isUserId,
      sessionId: isToken,
      token: isToken,
      refreshToken: isToken,
      expiresAt: isTime,
    });
    if (!data.jwt) return session;
    const { jwt: value, jwtExpiresAt } = pick(data, { jwt: isJwt, jwtExpiresAt: isTime });
    const life = jwtExpiresAt - this.connection.clock.now();
    const expiresAt = this.connection.clock.localNow() + life;
    const renewAt = expiresAt - Math.min(JWT_MARGIN_SECONDS, Math.abs(life) / 2);
    return { ...session, jwt: { value, renewAt, expiresAt } };
  }

  #dropIf(isOver: (held: SessionTokens) => boolean): Promise<SessionTokens | undefined> {
    return this.vault.edit((state) => {
      const held = state.grant;
      if (!held || !isOver(held)) return undefined;
      delete state.grant;
      return held;
    });
  }

  #expired(session: SessionTokens): boolean {
    return session.expiresAt <= this.connection.clock.now();
  }
}

function isStale(error: unknown): boolean {
  return error instanceof StaleToken || error instanceof GatewayRefusal;
}

function sessionIn(state: State): SessionTokens {
  if (!state.grant) throw new NotLoggedIn("Nobody is logged in on this device: log in first.");
  return state.grant;
}
