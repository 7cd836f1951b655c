// The Verifier, against tokens that the real service would never sign.
import assert from "node:assert/strict";
import { createHash, randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { calculateJwkThumbprint, exportJWK, generateKeyPair, importJWK, SignJWT } from "jose";
import { BadRequest, NotLoggedIn, Unavailable, Verifier } from "saltgate";
import { BASE } from "./support/mock.js";

const API = "https://api.example.com/notes";
const NOW = 1_800_000_000;
const CALLER = {
  userId: "u",
  sessionId: "s",
  roles: ["editor"],
  scopes: [],
  claims: {},
  clientId: null,
};
const CLAIMS = { iss: BASE, aud: "app", sub: "u", sid: "s", roles: ["editor"], exp: NOW + 9000 };

async function newKey(alg, kid) {
  const { privateKey, publicKey } = await generateKeyPair(alg, { extractable: true });
  return { alg, privateKey, jwk: { ...(await exportJWK(publicKey)), kid } };
}

const [first, second] = await Promise.all([newKey("RS256", "a"), newKey("RS256", "b")]);

function sign(claims = {}, header = {}, { privateKey, jwk } = first) {
  return new SignJWT({ ...CLAIMS, ...claims })
    .setProtectedHeader({ alg: "RS256", typ: "at+jwt", kid: jwk.kid, ...header })
    .sign(privateKey);
}

function backend(options = {}) {
  const it = { now: NOW, asked: [], answer: () => Response.json({ keys: [first.jwk] }) };
  const fetch = async (url, init) => (it.asked.push({ url, ...init }), it.answer());
  it.verifier = new Verifier(`${BASE}/`, "app", {
    fetch,
    clock: { now: () => it.now },
    ...options,
  });
  it.bearer = (token) => it.verifier.check("GET", API, { authorization: `Bearer ${token}` });
  return it;
}

test("a JWT is checked with one fetch of the keys, under any form of headers", async () => {
  const [{ verifier, asked }, Authorization] = [backend(), `bearer  ${await sign()}`];
  const forms = [
    { Authorization },
    new Headers({ Authorization }),
    { authorization: [Authorization] },
  ];
  for (const caller of await Promise.all(forms.map((it) => verifier.check("GET", "/notes", it)))) {
    assert.deepEqual(caller, CALLER);
  }
  assert.deepEqual(
    asked.map(({ url }) => url),
    [`${BASE}/.well-known/jwks.json`],
  );
});

test("the algorithm, issuer, audience, type and expiry are pinned", async () => {
  const { bearer, verifier } = backend();
  const good = await sign();
  const none = Buffer.from('{"alg":"none","typ":"at+jwt","kid":"a"}').toString("base64url");
  const asPss = await importJWK(await exportJWK(first.privateKey), "PS256");
  for (const [what, token] of Object.entries({
    "another issuer": sign({ iss: `${BASE}2` }),
    "another app": sign({ aud: "other" }),
    "an ID token": sign({}, { typ: "JWT" }),
    "no type": sign({}, { typ: undefined }),
    expired: sign({ exp: NOW }),
    "no expiry": sign({ exp: undefined }),
    "no session": sign({ sid: undefined }),
    "roles as text": sign({ roles: "editor" }),
    "another key": sign({}, { kid: "a" }, second),
    garbage: "a.b.c",
    "a session token, with no secret": "sga_abc",
    "too long": good + "A".repeat(1e6),
  })) {
    await assert.rejects(bearer(await token), NotLoggedIn, what);
  }
  for (const token of [
    `${none}.${good.split(".")[1]}.`,
    await sign({}, { alg: "PS256" }, { ...first, privateKey: asPss }),
    await sign({}, { alg: "HS256" }, { ...first, privateKey: Buffer.from(first.jwk.n) }),
  ]) {
    await assert.rejects(bearer(token), { name: "NotLoggedIn", message: /"alg".*not allowed/ });
  }
  const twice = [`Bearer ${good}`, `Bearer ${good}`];
  for (const authorization of [undefined, "", good, `Basic ${good}`, twice]) {
    await assert.rejects(verifier.check("GET", API, { authorization }), NotLoggedIn);
  }
});

test("a Verifier that could not pin its app, or has half a secret, is refused", () => {
  for (const args of [[BASE], [BASE, ""], [BASE, "app", "id"], ["http://example.com", "app"]]) {
    assert.throws(() => new Verifier(...args), BadRequest);
  }
});

test("a new key is fetched at once, and made-up key ids at a bounded rate", async () => {
  const it = backend();
  await it.bearer(await sign());
  it.answer = () => Response.json({ keys: [second.jwk, first.jwk] });
  assert.deepEqual(await it.bearer(await sign({}, {}, second)), CALLER);
  for (let count = 0; count < 30; count += 1, it.now += 1) {
    await assert.rejects(it.bearer(await sign({}, { kid: randomUUID() })), NotLoggedIn);
  }
  assert.equal(it.asked.length, 2 + 3);
});

test("a withdrawn key stops working within five minutes", async () => {
  const it = backend();
  await it.bearer(await sign());
  it.answer = () => Response.json({ keys: [] });
  it.now += 300;
  await assert.rejects(it.bearer(await sign()), NotLoggedIn);
});

test("known keys outlast an outage, and an unknown one is then an outage too", async () => {
  for (const outage of [
    () => Promise.reject(new TypeError("fetch failed")),
    () => Response.json({ keys: [] }, { status: 503 }),
    () => new Response("<html>"),
  ]) {
    const [it, token] = [backend(), await sign()];
    await it.bearer(token);
    it.answer = outage;
    it.now += 3600;
    for (let count = 0; count < 3; count += 1) assert.deepEqual(await it.bearer(token), CALLER);
    await assert.rejects(it.bearer(await sign({}, {}, second)), Unavailable);
    assert.equal(it.asked.length, 2);

    let recover;
    it.answer = () => new Promise((resolve) => (recover = resolve));
    it.now += 10;
    assert.deepEqual(await it.bearer(token), CALLER, "it waited for the next try");
    recover(Response.json({ keys: [second.jwk] }));
    assert.deepEqual(await it.bearer(await sign({}, {}, second)), CALLER);
  }
});

test("URLs compare as at the service", async () => {
  const vectors = readFileSync(new URL("../../../tests/data/htu.json", import.meta.url), "utf8");
  const [it, { privateKey, jwk }] = [backend(), await newKey("ES256")];
  const token = await sign({ cnf: { jkt: await calculateJwkThumbprint(jwk) } });
  const ath = createHash("sha256").update(token).digest("base64url");
  for (const [htu, actual, same] of JSON.parse(vectors)) {
    const dpop = await new SignJWT({ htm: "GET", htu, iat: NOW, jti: randomUUID(), ath })
      .setProtectedHeader({ alg: "ES256", typ: "dpop+jwt", jwk })
      .sign(privateKey);
    const checked = it.verifier.check("GET", actual, { authorization: `DPoP ${token}`, dpop });
    await (same ? assert.doesNotReject(checked, htu) : assert.rejects(checked, /another URL/, htu));
  }
});

for (const alg of ["ES256", "EdDSA", "Ed25519"]) {
  test(`a bound JWT needs a fresh ${alg} proof of this request`, async () => {
    const [it, holder, thief] = [backend(), await newKey(alg), await newKey(alg)];
    const token = await sign({ cnf: { jkt: await calculateJwkThumbprint(holder.jwk) } });
    const ath = createHash("sha256").update(token).digest("base64url");
    const prove = (claims, header, { privateKey, jwk } = holder) =>
      new SignJWT({ htm: "POST", htu: API, iat: NOW, jti: randomUUID(), ath, ...claims })
        .setProtectedHeader({ alg, typ: "dpop+jwt", jwk, ...header })
        .sign(privateKey);
    const check = (dpop, sent = token, scheme = "DPoP") =>
      it.verifier.check("post", `${API}?page=2`, { authorization: `${scheme} ${sent}`, dpop });

    for (const [what, proof] of Object.entries({
      none: undefined,
      "another key": prove({}, {}, thief),
      forged: prove({}, { jwk: holder.jwk }, thief),
      "another type": prove({}, { typ: "JWT" }),
      "another method": prove({ htm: "GET" }),
      "another URL": prove({ htu: `${API}/1` }),
      "another token": prove({ ath: "x" }),
      old: prove({ iat: NOW - 61 }),
      early: prove({ iat: NOW + 61 }),
      "no time": prove({ iat: undefined }),
      "no jti": prove({ jti: undefined }),
    })) {
      await assert.rejects(check(await proof), NotLoggedIn, what);
    }
    await assert.rejects(it.bearer(token), NotLoggedIn);
    await assert.rejects(check(await prove(), token, "Bearer"), NotLoggedIn);
    await assert.rejects(check(await prove(), await sign()), /bound to no key/);

    const fromFastClock = await prove({ iat: NOW + 60 });
    assert.deepEqual(await check(fromFastClock), CALLER);
    it.now += 120;
    await assert.rejects(check(fromFastClock), /used already/);
  });
}

test("any other token goes to /introspect, and only a clear yes lets it in", async () => {
  const it = backend({ clientId: "notes api", clientSecret: "a+b:密" });
  const check = () =>
    it.verifier.check("PUT", `${API}?secret=1`, { authorization: "DPoP sga_x", dpop: "p.q.r" });
  it.answer = () => Response.json({ ...CLAIMS, active: true });
  assert.deepEqual(await check(), CALLER);
  const [{ url, body, headers, redirect }] = it.asked;
  assert.deepEqual([url, redirect], [`${BASE}/introspect`, "manual"]);
  assert.deepEqual(Object.fromEntries(body), {
    token: "sga_x",
    dpop: "p.q.r",
    htm: "PUT",
    htu: API,
  });
  assert.equal(atob(headers.Authorization.slice(6)), "notes%20api:a%2Bb%3A%E5%AF%86");

  for (const [reply, status, expected] of [
    [{ active: false }, 200, NotLoggedIn],
    [{ ...CLAIMS, active: true, aud: "other" }, 200, NotLoggedIn],
    [{ ...CLAIMS, active: "true" }, 200, Unavailable],
    [{ active: false }, 503, Unavailable],
    [{ error: "invalid_client" }, 401, { name: "Unavailable", message: /clientSecret/ }],
  ]) {
    it.answer = () => Response.json(reply, { status });
    await assert.rejects(check(), expected);
  }
});

test("junk too long for /introspect is no outage", async () => {
  const it = backend({ clientId: "api", clientSecret: "secret" });
  it.answer = () => new Response(null, { status: 413 });
  for (const [url, token, dpop] of [
    [API, "~".repeat(8192), "p.q.r"],
    [API, "a".repeat(8192), "%".repeat(4096)],
    [`${API}/${"a".repeat(16_384)}`, "sga_x", "p.q.r"],
  ]) {
    const headers = { authorization: `DPoP ${token}`, dpop };
    await assert.rejects(it.verifier.check("GET", url, headers), NotLoggedIn);
  }
  assert.deepEqual(it.asked, []);
});

test("with introspectJwts a logout counts at once", async () => {
  const it = backend({ clientId: "api", clientSecret: "secret", introspectJwts: true });
  const token = await sign();
  it.answer = () => Response.json({ ...CLAIMS, active: true });
  assert.deepEqual(await it.bearer(token), CALLER);
  assert.equal(it.asked[0].body.get("token"), token);
  it.answer = () => Response.json({ active: false });
  await assert.rejects(it.bearer(token), NotLoggedIn);
  assert.throws(() => backend({ introspectJwts: true }), BadRequest);
});

for (const way of ["by itself", "at /introspect"]) {
  test(`${way}: audiences, scopes, users and machines are kept apart`, async () => {
    const client = { clientId: "api", clientSecret: "secret", introspectJwts: true };
    async function ask(options, claims, { check = "check", needs } = {}) {
      const it = backend(way === "by itself" ? options : { ...options, ...client });
      if (way !== "by itself")
        it.answer = () => Response.json({ ...CLAIMS, ...claims, active: true });
      const headers = { authorization: `Bearer ${await sign(claims)}` };
      const caller = await it.verifier[check]("GET", API, headers, needs);
      if (way !== "by itself")
        assert.equal(it.asked[0].body.get("resource"), options.audience ?? null);
      return caller;
    }
    const [api, asMachine] = [{ audience: API, scopes: ["read"] }, { check: "checkMachine" }];
    const user = {
      aud: API,
      scope: "read write",
      client_id: "web",
      plan: { seats: 3 },
      email: "x",
    };
    const machine = { aud: API, scope: "read", client_id: "u", sid: undefined, roles: undefined };
    assert.deepEqual(await ask(api, user, { needs: { scopes: "write read" } }), {
      ...CALLER,
      ...{ scopes: ["read", "write"], claims: { plan: { seats: 3 } }, clientId: "web" },
    });
    assert.deepEqual(await ask(api, machine, asMachine), { clientId: "u", scopes: ["read"] });

    for (const aud of ["app", `${API}/`, `${BASE}/manage`, `${BASE}/userinfo`]) {
      await assert.rejects(ask(api, { ...user, aud }), NotLoggedIn);
      await assert.rejects(ask(api, { ...machine, aud }, asMachine), NotLoggedIn);
    }
    await assert.rejects(ask({}, user), NotLoggedIn);
    await assert.rejects(ask(api, machine), NotLoggedIn);
    await assert.rejects(ask(api, { ...machine, sid: "s" }, asMachine), NotLoggedIn);
    await assert.rejects(ask(api, { ...machine, client_id: "web" }, asMachine), NotLoggedIn);

    const lacks = (scope) => ({ name: "NotAllowed", reason: "scope", data: { scope } });
    await assert.rejects(ask(api, { ...user, scope: "reader" }), lacks("read"));
    await assert.rejects(ask(api, { ...user, scope: undefined }), lacks("read"));
    const needs = { scopes: ["write"] };
    await assert.rejects(ask(api, machine, { ...asMachine, needs }), lacks("write"));
    for (const slip of [["write"], "write", { scope: "write" }, { scopes: [undefined] }]) {
      await assert.rejects(ask(api, user, { needs: slip }), BadRequest);
    }
    for (const audience of [undefined, null, " "])
      assert.throws(() => backend({ audience }), BadRequest);
  });
}
