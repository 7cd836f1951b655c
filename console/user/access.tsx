import type { ManagedUser } from "saltgate";
import { useManaged } from "../context.js";
import { Card, Empty, Row } from "../ui/layout.js";
import { When } from "../ui/words.js";

const PASSWORD: Record<string, string> = { set: "Set", none: "None", notMoved: "Not moved yet" };
const MOST_SESSIONS = 100;

export const WaysIn = ({ user }: { user: ManagedUser }) => (
  <Card title="Ways in">
    <ul class="rows">
      <Row title="Password" end={PASSWORD[user.password] ?? user.password} />
      {user.factors.map(({ factorId, type, name, createdAt, lastUsedAt }) => (
        <Row key={factorId} title={type === "totp" ? "Authenticator app" : "Passkey"} end={name}>
          Added <When at={createdAt} />
          {lastUsedAt && (
            <>
              , last used <When at={lastUsedAt} />
            </>
          )}
        </Row>
      ))}
      {user.links.map(({ linkId, name, email, createdAt }) => (
        <Row key={linkId} title={name} end={email}>
          Linked <When at={createdAt} />
        </Row>
      ))}
      <Row title="Device lock" end={user.deviceLock ? "On" : "Off"} />
      <Row title="Recovery codes" end={`${String(user.recoveryCodesLeft)} left`} />
      {user.devices.map(({ deviceId, deviceName, createdAt }) => (
        <Row key={deviceId} title={deviceName ?? "Unnamed device"} end="Known device">
          Since <When at={createdAt} />
        </Row>
      ))}
    </ul>
  </Card>
);

export function Sessions({ user: { sessions } }: { user: ManagedUser }) {
  const { clients } = useManaged().settings;
  const cut = sessions.length >= MOST_SESSIONS && <p class="hint">The newest {MOST_SESSIONS}</p>;
  return (
    <Card title="Sessions" action={cut}>
      <ul class="rows">
        {sessions.map(({ sessionId, deviceName, clientId, createdAt }) => (
          <Row
            key={sessionId}
            title={deviceName ?? "Unnamed device"}
            end={<When at={createdAt} exact />}
          >
            {clientId && `Through ${clients[clientId]?.name || clientId}`}
          </Row>
        ))}
      </ul>
      {!sessions.length && <Empty>Not logged in anywhere.</Empty>}
    </Card>
  );
}
