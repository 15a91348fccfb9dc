import { fileURLToPath } from "node:url";

/** The command line of this installation, for job scripts and for the cases of a study. */
export const LAUNCHER: string = fileURLToPath(new URL("../../scripts/rheobase", import.meta.url));
