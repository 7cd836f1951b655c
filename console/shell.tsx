// The frame around one app's pages.
import { useEffect, useMemo, useState } from "preact/hooks";
import { Management } from "saltgate";
import { ManagedContext, type Managed } from "./context.js";
import { useLoaded } from "./loading.js";
import { Clients } from "./pages/clients.js";
import { Overview } from "./pages/overview.js";
import { AppSettings } from "./pages/settings.js";
import { User } from "./pages/user.js";
import { Users } from "./pages/users.js";
import { Webhooks } from "./pages/webhooks.js";
import { address } from "./places.js";
import { ACCOUNT_PAGE, client, get, ICON, reaches, rights } from "./service.js";
import type { Settings, Staff, StaffApp } from "./service.js";
import { Icon } from "./ui/icons.js";
import { Progress, Title } from "./ui/layout.js";

const PAGES = {
  overview: "Overview",
  users: "Users",
  invitations: "Invitations",
  clients: "Clients",
  webhooks: "Webhooks",
  settings: "Settings",
} as const;

export function Shell({ staff, app, place }: { staff: Staff; app: StaffApp; place: string[] }) {
  const { bundleId } = app;
  const [page, userId] = [place[0] || "overview", place[1]];
  const api = useMemo(() => new Management(client, { bundleId }), [bundleId]);
  const loaded = useLoaded(() => get<{ settings: Settings }>(api, "app"));
  const [notice, setNotice] = useState<{ text: string; warns: boolean; at: string }>();
  // Kept here, so that Back from a user finds the search as it was.
  const [search, setSearch] = useState("");
  const here = place.join("/");
  useEffect(() => setNotice((old) => (old?.at === location.hash ? old : undefined)), [here]);

  const managed: Managed | undefined = loaded.value && {
    app,
    api,
    settings: loaded.value.settings,
    may: (role) => reaches(app.role, role),
    link: (...parts) => address(bundleId, ...parts),
    tell(done, warnings, next) {
      if (next) location.hash = next;
      const text = [done, ...warnings.map((one) => one.text)].join(" ");
      setNotice({ text, warns: warnings.length > 0, at: location.hash });
    },
  };

  function content() {
    if (page === "overview") return <Overview />;
    if (page === "users" && userId) return <User key={userId} userId={userId} />;
    if (page === "users") return <Users key={page} search={search} onSearch={setSearch} />;
    if (page === "invitations") return <Users key={page} invited />;
    if (page === "clients") return <Clients />;
    if (page === "webhooks") return <Webhooks />;
    if (page === "settings") return <AppSettings />;
    return <Title tab="No such page">No such page</Title>;
  }

  return (
    <div class="shell">
      <header class="side">
        <Brand />
        <div class="app">
          <bdi>{app.name}</bdi>
          {staff.apps.length > 1 && <a href="#/">Switch app</a>}
        </div>
        <nav aria-label="Console">
          {(Object.keys(PAGES) as (keyof typeof PAGES)[]).map((name) => (
            <a key={name} href={address(bundleId, name)} aria-current={name === page && "page"}>
              <Icon name={name} />
              {PAGES[name]}
            </a>
          ))}
        </nav>
      </header>
      <main>
        <div role="status" class="notices">
          {notice && (
            <p class={`notice ${notice.warns ? "warn" : "good"}`}>
              <span>{notice.text}</span>
              <button class="link" onClick={() => setNotice(undefined)}>
                Dismiss
              </button>
            </p>
          )}
        </div>
        {managed ? (
          <ManagedContext.Provider value={managed}>{content()}</ManagedContext.Provider>
        ) : (
          <Progress of={loaded} />
        )}
      </main>
      <footer class="me">
        <p>
          <bdi>{staff.name}</bdi> <span class="badge">{app.role}</span>
        </p>
        <a href={ACCOUNT_PAGE}>Your account</a>
        <LogOut />
      </footer>
    </div>
  );
}

export const Brand = () => (
  <p class="brand">
    <img src={ICON} alt="" width="26" height="26" />
    saltgate <span>console</span>
  </p>
);

export function LogOut() {
  // The client forgets the session even if the service cannot be reached.
  const look = () => rights.dispatchEvent(new Event("doubt"));
  return (
    <button class="link" onClick={() => void client.logout().then(look, look)}>
      Log out
    </button>
  );
}
