// Who is here: a member of staff gets the console, and everyone else a way forward.
import type { ComponentChildren } from "preact";
import { useEffect, useState } from "preact/hooks";
import { NotAllowed, NotLoggedIn } from "saltgate";
import { address, keepPlace, usePlace } from "./places.js";
import { ACCOUNT_PAGE, client, explain, rights, whoIsHere, type Staff } from "./service.js";
import { Brand, LogOut, Shell } from "./shell.js";
import { Title } from "./ui/layout.js";

const ADD_STAFF = "saltgate admin staff add ADDRESS --role viewer --app APP";

export function Gate() {
  const [state, setState] = useState<{ staff?: Staff; error?: unknown }>({});
  const [bundleId, ...place] = usePlace();

  useEffect(() => {
    let latest = 0;
    const look = () => {
      const mine = ++latest;
      whoIsHere().then(
        (staff) => mine === latest && setState({ staff }),
        (error: unknown) => {
          if (mine !== latest) return;
          // An outage must not take away a form that is half filled in.
          const refused = error instanceof NotLoggedIn || error instanceof NotAllowed;
          setState((old) => (old.staff && !refused ? old : { error }));
        },
      );
    };
    look();
    rights.addEventListener("doubt", look);
    addEventListener("focus", look);
    client.subscribe(look);
  }, []);

  const { staff, error } = state;
  if (error) return <Refusal error={error} />;
  if (!staff) return <p class="unstarted">Loading…</p>;
  if (!staff.apps.length) return <NoAccess />;
  const only = staff.apps.length === 1 && !bundleId ? staff.apps[0] : undefined;
  const app = only ?? staff.apps.find((one) => one.bundleId === bundleId);
  if (!app) return <ChooseApp staff={staff} refused={Boolean(bundleId)} />;
  return <Shell key={`${staff.id} ${app.bundleId}`} staff={staff} app={app} place={place} />;
}

function Refusal({ error }: { error: unknown }) {
  if (error instanceof NotLoggedIn) {
    return (
      <Door title="Log in to the console">
        <p>{error.rc ? "Your session is over." : "The console is for this service's staff."}</p>
        <ToAccountPage>Log in</ToAccountPage>
        <p class="hint">If you have no staff account, or no longer do, an operator can add you:</p>
        <code>{ADD_STAFF}</code>
      </Door>
    );
  }
  if (error instanceof NotAllowed) {
    if (error.reason) return <NoAccess />;
    return (
      <Door title="A second factor is needed">
        <p>Staff need a passkey or an authenticator app. Set one up, or show the one you have.</p>
        <ToAccountPage>Continue</ToAccountPage>
        <LogOut />
      </Door>
    );
  }
  return (
    <Door title="The console could not load">
      <p role="alert">{explain(error)}</p>
      <button class="button primary" onClick={() => location.reload()}>
        Try again
      </button>
      <LogOut />
    </Door>
  );
}

const NoAccess = () => (
  <Door title="You have no access">
    <p>This account is not on the staff of any app. An operator can add you:</p>
    <code>{ADD_STAFF}</code>
    <LogOut />
  </Door>
);

const ChooseApp = ({ staff, refused }: { staff: Staff; refused: boolean }) => (
  <Door title="Choose an app">
    {refused && <p>You are not on the staff of the app at this address.</p>}
    <ul class="choices">
      {staff.apps.map(({ bundleId, name, role }) => (
        <li key={bundleId}>
          <a href={address(bundleId)}>
            <bdi>{name}</bdi> <span class="badge">{role}</span>
          </a>
        </li>
      ))}
    </ul>
    <LogOut />
  </Door>
);

const ToAccountPage = ({ children }: { children: string }) => (
  <a class="button primary" href={`${ACCOUNT_PAGE}&next=console`} onClick={keepPlace}>
    {children}
  </a>
);

const Door = ({ title, children }: { title: string; children: ComponentChildren }) => (
  <main class="door">
    <Brand />
    <div class="card">
      <Title key={title} tab={title}>
        {title}
      </Title>
      {children}
    </div>
  </main>
);
