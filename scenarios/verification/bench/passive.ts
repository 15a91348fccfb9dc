import { fileURLToPath } from "node:url";

/** The path of a cell model that passes no current. */
export const PASSIVE: string = fileURLToPath(new URL("passive.mmt", import.meta.url));
