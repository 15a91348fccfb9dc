/**
 * Rheobase simulates electrical activity in the heart. This module is its whole public API;
 * `Simulation` shows a script from start to end.
 *
 * @module
 */
export { Job, type JobOptions } from "./src/cluster/job.ts";
export type { SiteData } from "./src/cluster/site.ts";
export { type CaseOptions, submit, type SubmitOptions } from "./src/cluster/submit.ts";
export { type Grid, submitSweep, sweep, type SweepOptions } from "./src/cluster/sweep.ts";
export { InputError, Interrupted, type Place, RunError } from "./src/input/error.ts";
export { report } from "./src/report/report.ts";
export type { ProbeSummary, Summary } from "./src/results/summary.ts";
export type {
  Area,
  CapacitancePerArea,
  Concentration,
  ConcentrationRate,
  ConductancePerArea,
  Conductivity,
  Current,
  Diffusivity,
  Length,
  Lengths,
  PerLength,
  Resistance,
  Speed,
  Temperature,
  Time,
  Voltage,
} from "./src/scenario/quantities.ts";
export { type Changes, Scenario } from "./src/scenario/scenario.ts";
export type { StimulusData } from "./src/scenario/stimulus.ts";
export { Cell, type CellData, type RestitutionPoint } from "./src/simulation/cell.ts";
export { loadScenario, scenario, type ScenarioData } from "./src/simulation/settings.ts";
export { type Probe, type RunOptions, Simulation } from "./src/simulation/simulation.ts";
