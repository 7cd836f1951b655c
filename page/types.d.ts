// The types that most files of the page name.
type Page = import("./shell.js").Page;
type Phrase = import("./words/language.js").Phrase;
type Child = import("./ui/dom.js").Child;
type Field = import("./ui/fields.js").Field;
type Phrasing = import("./words/problems.js").Phrasing;
type Client = import("./client/saltgate.js").Client;
type AppInfo = import("./client/saltgate.js").AppInfo;
type Session = import("./client/saltgate.js").Session;
type Overview = Awaited<ReturnType<typeof import("./parts/overview.js").readOverview>>;
type Profile = import("./client/saltgate.js").Profile;
type Provider = AppInfo["providers"][number];
type Paused = import("./client/saltgate.js").LoginPaused;
/** After a reload, a pause lacks what is private. */
type Pause = Pick<Paused, "step" | "methods"> & Partial<Paused>;
type Confirmation = import("./client/saltgate.js").Confirmation;
type Removal = import("./client/saltgate.js").Removal;
type Outcome = import("./client/saltgate.js").RecoveryCodeChange;
type Next = (notice?: Phrase) => Promise<void>;
type Steps = typeof import("./steps.js").STEPS;
/** What a step's view takes, and the notice to show above it. */
type Details<Step extends keyof Steps> = (Parameters<Steps[Step]>[1] extends undefined
  ? unknown
  : Parameters<Steps[Step]>[1]) & { notice?: Phrase };
