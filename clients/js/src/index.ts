export type { Caller, Machine } from "./backend/callers.js";
export { MachineToken, type MachineTokenOptions } from "./backend/machine-token.js";
export { Verifier, type VerifierOptions } from "./backend/verifier.js";
export { Client } from "./client.js";
export type { Clock } from "./clock.js";
export type { Cost } from "./cost.js";
export * from "./errors.js";
export type { StepAnswer } from "./flows/attempts.js";
export type { Confirmation } from "./flows/confirmed.js";
export type { Consent } from "./flows/consents.js";
export type { Change } from "./flows/dry-run.js";
export type { Link } from "./flows/links.js";
export type { LoginLink } from "./flows/login-link.js";
export type { ProfileValues } from "./flows/profile.js";
export type { ProviderAnswer, ProviderPurpose, ProviderResult } from "./flows/providers.js";
export type { HistoryEntry, HistoryPage } from "./history.js";
export { Management, type ManagementOptions } from "./management/management.js";
export type {
  ManagedUser,
  NewUser,
  UserChanges,
  UsersPage,
  UserSummary,
} from "./management/users.js";
export type { ClientOptions } from "./options.js";
export { PasswordPolicy, type PasswordContext } from "./policy.js";
export type {
  AppInfo,
  Device,
  Factor,
  Login,
  NewFactor,
  Profile,
  ProfileField,
} from "./results.js";
export type { RecoveryCodeChange, Removal, Salt, Session, User } from "./results.js";
export type { SchemeName } from "./schemes/scheme.js";
export { BrowserStorage } from "./storage/browser.js";
export { MemoryStorage, type ClientStorage } from "./storage/storage.js";
export { passkeySupport } from "./webauthn.js";
