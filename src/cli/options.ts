/** What several commands' options share. */
import { InvalidArgumentError } from "commander";

export function count(text: string): number {
  if (/^[1-9]\d{0,6}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("It should be a whole number above zero.");
}

export const counts = (text: string): number[] => text.trim().split(/[\s,]+/).map(count);
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

export const SET = [
  "--set <key.path=value>",
  "change a value of the scenario; may be repeated",
] as const;
export const RANKS = ["--ranks <N>", "start this many MPI ranks"] as const;
export const THREADS = ["--threads <N>", "threads for each rank"] as const;
