/** The folder of a sweep or a scaling study: `study.json`, and a results folder for each case. */
import { join } from "node:path";
import { exists, readText } from "../input/files.ts";
import type { Summary } from "./summary.ts";

export const STUDY_FILE = "study.json";

export interface StudyCase {
  /** Relative to the study's. */
  folder: string;
  /** One for each of the study's keys. */
  values: unknown[];
  ranks: number;
  threads: number;
}

export interface Study {
  format: 1;
  kind: "sweep" | "strong" | "weak";
  /** What the cases differ in. */
  keys: string[];
  cases: StudyCase[];
}

const jsonIn = (path: string) => exists(path) ? JSON.parse(readText(path)) : undefined;

export function readStudy(folder: string): Study | undefined {
  return jsonIn(join(folder, STUDY_FILE));
}

/** Undefined while a run is under way, or if it was killed. */
export function summaryIn(folder: string): Summary | undefined {
  return jsonIn(join(folder, "summary.json"));
}
