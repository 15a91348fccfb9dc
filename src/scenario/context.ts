import type { Team } from "../native/comm.ts";

/** What each part of a simulation is given while it is set up. */
export interface Context extends Team {
  /** The absolute form of a path in the scenario. */
  path(path: string): string;
  /** Tells the user, once, and keeps the message for the summary. Every rank calls it alike. */
  warn(message: string): void;
}
