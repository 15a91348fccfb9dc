/** Cell models by built-in name or by path. */
import { extname } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError, type Place } from "../input/error.ts";
import { readText } from "../input/files.ts";
import { suggest } from "../input/nearest.ts";
import type { ModelDefinition } from "./definition.ts";
import { parseCellml } from "./formats/cellml/read.ts";
import { parseMmt } from "./formats/mmt/read.ts";
import { number } from "./graph/expression.ts";
import { BUILT_IN, MEMBRANES } from "./library/list.ts";
import { buildModel, type CellModel } from "./model.ts";

const READERS = new Map([[".mmt", parseMmt], [".cellml", parseCellml], [".xml", parseCellml]]);

export function builtInModels(): string[] {
  return [...BUILT_IN.keys()];
}

/** Whether `model` is meant as a path and not as a built-in name. */
export function isModelFile(model: string): boolean {
  return READERS.has(extname(model).toLowerCase());
}

function readDefinition(file: string): ModelDefinition {
  return READERS.get(extname(file).toLowerCase())!(readText(file), file);
}

/** A built-in model, or the one in a `.cellml` or `.mmt` file. `place` is where it was named. */
export function loadDefinition(model: string, place: Place = {}): ModelDefinition {
  if (isModelFile(model)) return readDefinition(model);
  const library = new Map([...BUILT_IN, ...MEMBRANES]);
  if (!library.has(model)) {
    const problem = `"${model}" is no built-in model, nor a .cellml or .mmt file.`;
    throw new InputError(`${problem} ${suggest(model, library.keys())}`, place);
  }
  const [file, constants = {}] = library.get(model)!;
  const definition = readDefinition(fileURLToPath(new URL(`library/${file}`, import.meta.url)));
  for (const [name, value] of Object.entries(constants)) {
    definition.variables.get(name)!.formula = number(value);
  }
  return { ...definition, name: model };
}

/** The same, as the equations that kernels are generated from. */
export function loadModel(model: string, place: Place = {}): CellModel {
  return buildModel(loadDefinition(model, place));
}
