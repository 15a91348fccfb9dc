/** Small model files, written in few words. */
import { compileFormula } from "../../src/cells/codegen/formula.ts";
import { loadDefinition } from "../../src/cells/load.ts";
import { buildModel } from "../../src/cells/model.ts";
import { evaluation } from "../../src/cells/graph/walk.ts";
import { systemOf } from "../../src/cells/single/cell.ts";
import { folderWith } from "../fixtures.ts";

/** The model in the first of `files`. */
export function modelFrom(files, hints = {}) {
  using folder = folderWith(files);
  return buildModel(loadDefinition(folder.path(Object.keys(files)[0])), hints);
}

/** A `.mmt` file of one component `c`, with a time `t` and no labels. */
export function mmt(initial, equations) {
  const header = Object.entries(initial).map(([name, value]) => `c.${name} = ${value}\n`).join("");
  return `[[model]]\n${header}[c]\nt = 0 bind time\n${equations.join("\n")}\n`;
}

export const mmtModel = (initial, equations, hints) =>
  modelFrom({ "cell.mmt": mmt(initial, equations) }, hints);

/** An expression of a model in its initial state, but for `inputs` such as `{ "@time": 3 }`. */
export function valueIn({ states }, expression, inputs = {}) {
  const initial = new Map(states.map((state) => [state.symbol, state.initial]));
  return evaluation((symbol) => inputs[symbol.name] ?? initial.get(symbol) ?? 0)(expression);
}

/** The rates from compiled code, as a function of the states. */
export function compiledRates(model) {
  const evaluate = compileFormula(...systemOf(model));
  return (states, stimulus = 0) => {
    const rates = new Float64Array(states.length + 1);
    evaluate(1, Float64Array.of(...states, 0, stimulus), rates);
    return rates.subarray(0, -1);
  };
}

export const ci = (name) => `<ci>${name}</ci>`;
export const cn = (value) => `<cn cellml:units="dimensionless">${value}</cn>`;
export const call = (operator, ...args) => `<apply><${operator}/>${args.join("")}</apply>`;
export const dot = (name) => call("diff", `<bvar>${ci("t")}</bvar>`, ci(name));

export function cellml(body, version = "1.1") {
  const namespace = `http://www.cellml.org/cellml/${version}#`;
  return `<?xml version="1.0"?>
<model name="m" xmlns="${namespace}" xmlns:cellml="${namespace}" xmlns:xlink="http://www.w3.org/1999/xlink">
${body.join("\n")}
</model>`;
}

/** `variables` maps each name to its units and perhaps its initial value, as `"volt 0.1"`. */
export function component(name, variables, equations = []) {
  const declarations = Object.entries(variables).map(([variable, text]) => {
    const [units, value] = text.split(" "), initial = value ? ` initial_value="${value}"` : "";
    return `  <variable name="${variable}" units="${units}"${initial}/>\n`;
  });
  const math = equations.map((sides) => `    ${call("eq", ...sides)}\n`).join("");
  return `<component name="${name}">\n${declarations.join("")}` +
    `  <math xmlns="http://www.w3.org/1998/Math/MathML">\n${math}  </math>\n</component>`;
}

/** Joins variables of the same name, or `[first, second]` pairs. */
export function connection(a, b, variables, version = "1.1") {
  const ends = `component_1="${a}" component_2="${b}"`;
  const pairs = variables.map((pair) => [pair].flat())
    .map(([x, y = x]) => `<map_variables variable_1="${x}" variable_2="${y}"/>`).join("");
  if (version === "2.0") return `<connection ${ends}>${pairs}</connection>`;
  return `<connection><map_components ${ends}/>${pairs}</connection>`;
}

export function encapsulation(parent, children, version = "1.1") {
  const inner = children.map((child) => `<component_ref component="${child}"/>`).join("");
  const tree = `<component_ref component="${parent}">${inner}</component_ref>`;
  if (version === "2.0") return `<encapsulation>${tree}</encapsulation>`;
  return `<group><relationship_ref relationship="encapsulation"/>${tree}</group>`;
}

/** `components` and `units` map new names to those in the other file. */
export function importing(href, components, units = {}) {
  const items = (kind, names) =>
    Object.entries(names).map(([name, ref]) => `<${kind} name="${name}" ${kind}_ref="${ref}"/>`);
  const all = [...items("component", components), ...items("units", units)];
  return `<import xlink:href="${href}">${all.join("")}</import>`;
}

/** A CellML model whose one state, V, starts at 0.5 and has the MathML `rate`. */
export const withRate = (rate) =>
  cellml([component("c", { t: "dimensionless", V: "dimensionless 0.5" }, [[dot("V"), rate]])]);
