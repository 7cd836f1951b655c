import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Management } from "saltgate";
import type { Role, Settings, StaffApp } from "./service.js";

/** What every page knows of the app that it shows. */
export interface Managed {
  app: StaffApp;
  settings: Settings;
  api: Management;
  may: (role: Role) => boolean;
  link: (...parts: string[]) => string;
  /** Says how an action ended, on the page at `next` if there is one. */
  tell: (text: string, warnings: { text: string }[], next?: string) => void;
}

export const ManagedContext = createContext<Managed | null>(null);

export const useManaged = () => useContext(ManagedContext) as Managed;
