/** What was made of a cell model's file, for its user to check. */
import { brief } from "../input/error.ts";
import { ZERO } from "./graph/expression.ts";
import { containing } from "./graph/walk.ts";
import { type CellModel, TIME } from "./model.ts";
import { type Choice, optionFor } from "./roles/choice.ts";
import { schemeOf, type Update } from "./scheme.ts";
import { survey } from "./single/survey.ts";

const KNOWN_BY = { option: "as given", annotation: "annotated", analysis: "found by analysis" };

const named = ({ name, by }: Choice): string => `${name} (${KNOWN_BY[by]})`;

function aligned(rows: string[][]): string[] {
  const widths = rows[0].map((_, k) => Math.max(...rows.map((row) => row[k].length)));
  return rows.map((row) => row.map((cell, k) => cell.padEnd(widths[k])).join("  ").trimEnd());
}

function roles(model: CellModel): string[][] {
  const { found, millivolts: { offset, scale }, capacitance, states, pacing } = model;
  const mapping = offset === 0 && scale === 1
    ? ""
    : `; mV = ${offset === 0 ? "" : `${brief(offset)} + `}${brief(scale)} × ${states[0].name}`;
  const carrier = found.stimulus ? named(found.stimulus) : "no variable, so it is added to dV/dt";
  const own = pacing === ZERO ? "the file applies none" : "the file's own is off in tissue";
  const amount = capacitance ? `; ${brief(capacitance.value)} ${capacitance.unit}` : "";
  const unknown = `not found, and not needed; name it with ${optionFor("capacitance")}`;
  return [
    ["Model", model.name],
    ["Time unit", `${brief(model.milliseconds)} ms`],
    ["Voltage", named(found.voltage) + mapping],
    ["Stimulus", `${carrier}; ${own}`],
    ["Capacitance", found.capacitance ? named(found.capacitance) + amount : unknown],
  ];
}

function method({ integrator, group }: Update): string {
  if (group.length === 1) return integrator;
  return `${integrator}, ${group.length} states from ${group[0].name}`;
}

/** The model's voltage, stimulus and capacitance, and how tissue integrates each state. */
export function describeModel(model: CellModel): string {
  const beat = survey(model), warning = tissueWarning(model);
  const methods = ["explicit midpoint", ...schemeOf(model, beat).updates.map(method)];
  const states = model.states.map(({ name, initial }, k) => [
    name,
    brief(initial, 6),
    brief(beat.stiffness[k]),
    methods[k],
  ]);
  return [
    ...aligned(roles(model)),
    "",
    ...aligned([["State", "Initial", "Fastest rate (1/ms)", "Integrator in tissue"], ...states]),
    ...warning ? ["", warning] : [],
  ].join("\n");
}

/** What a tissue run should say of a model that it would probably misread, if anything. */
export function tissueWarning(model: CellModel): string | undefined {
  const { name, states, millivolts } = model, [voltage] = states, warnings: string[] = [];
  // Most models start at rest, which spares reading the survey.
  if (!millivolts.given && voltage.initial > -40 && !survey(model).physiological) {
    warnings.push(
      `The voltage ${voltage.name} of ${name} starts at ${brief(voltage.initial)} and does not ` +
        "rest below -20, so it is not in physiological mV: activation times and the strength of " +
        "stimuli will be wrong.\n  Give V = offset + scale × u with tissue.cell.millivolts: " +
        "{ offset, scale } in a scenario, or --offset and --scale.",
    );
  }
  const dependsOnTime = containing((node) => node === TIME);
  const timed = states.find(({ rate }) => dependsOnTime(rate));
  if (timed) {
    warnings.push(
      `The rate of ${timed.name} in ${name} depends on time, at every node of a tissue at once.` +
        `\n  If that is a stimulus, name it with ${optionFor("stimulus")}.`,
    );
  }
  return warnings.join("\n") || undefined;
}
