/** Models in the syntax of Myokit (Clerx et al. 2016, doi:10.1016/j.pbiomolbio.2015.12.008). */
import { basename } from "node:path";
import { InputError, type Place } from "../../../input/error.ts";
import { suggest } from "../../../input/nearest.ts";
import { DIMENSIONLESS, parseUnit, type Unit } from "../../../scenario/units.ts";
import type { ModelDefinition, Role, Variable } from "../../definition.ts";
import { symbol, ZERO } from "../../graph/expression.ts";
import { inOrder, substitution } from "../../graph/walk.ts";
import { BUILT_IN_FUNCTIONS, parseFormula, type Scope } from "./formula.ts";
import { type Line, METADATA, splitSections } from "./lines.ts";
import { parseProtocol } from "./protocol.ts";

const LABELS = new Map<string, Role>([
  ["membrane_potential", "voltage"],
  ["membrane_voltage", "voltage"],
  ["membrane_capacitance", "capacitance"],
  ["stimulus_current", "stimulus"],
  ["membrane_stimulus_current", "stimulus"],
]);
const CLAUSE = /\b(?:in\s*\[([^\][]*)\]|(bind|label)\s+(\w+))\s*$/;

/** Functions that call each other can double a model with every line. This many parts is plenty. */
const MOST_INLINED = 50_000;

/** An equation whose names can be resolved only once the whole file is read. */
interface Equation {
  variable: Variable;
  text: string;
  isState: boolean;
}

const UNIT_WORDS = new Map(Object.entries(
  { volt: "V", second: "s", minute: "min", farad: "F", meter: "m", metre: "m", dimensionless: "1" },
));

function parseMmtUnit(text: string): Unit | undefined {
  const [, name, multiplier = "1"] = text.match(/^([^(]*)(?:\((.*)\))?/)!;
  const symbols = name.replace(/[a-z]+/gi, (word) => UNIT_WORDS.get(word) ?? word);
  const unit = name.trim() ? parseUnit(symbols) : DIMENSIONLESS;
  return unit && { ...unit, factor: unit.factor * Number(multiplier) };
}

class Reader {
  readonly model: ModelDefinition;
  readonly #functions = new Map(BUILT_IN_FUNCTIONS);
  readonly #equations: Equation[] = [];
  readonly #initialValues = new Map<string, Line>();
  /** From `component.alias` to the name that it stands for. */
  readonly #aliases = new Map<string, string>();
  readonly #bindings = new Map<string, Variable>();
  #inlined = 0;

  constructor(file: string) {
    this.model = { name: basename(file), file, variables: new Map(), roles: {} };
  }

  readHeader({ text, place }: Line): void {
    const initial = text.match(/^(\w+\.\w+)\s*=(.*)/s);
    const declared = text.match(/^(\w+)\s*\(([\w\s,]*)\)\s*=(.*)/s);
    if (initial) this.#initialValues.set(initial[1], { text: initial[2], place, indent: 0 });
    else if (declared) this.#declareFunction(declared[1], declared[2], declared[3], place);
    else if (!METADATA.test(text)) {
      throw new InputError("expected metadata, an initial value or a function.", place);
    }
  }

  readComponent(component: string, lines: Line[]): void {
    const nesting: { indent: number; variable: Variable }[] = [];
    for (const { text, indent, place } of lines) {
      while (nesting.length && nesting.at(-1)!.indent >= indent) nesting.pop();
      const parent = nesting.at(-1)?.variable;
      const equation = text.match(/^(?:dot\s*\(\s*(\w+)\s*\)|(\w+))\s*=([^:]*)/);
      if (equation) {
        const name = `${parent?.name ?? component}.${equation[1] ?? equation[2]}`;
        if (this.model.variables.has(name)) {
          throw new InputError(`${name} is defined twice.`, place);
        }
        const variable = { name, place }, isState = equation[1] !== undefined;
        this.model.variables.set(name, variable);
        this.#equations.push({ variable, isState, text: this.#takeClauses(equation[3], variable) });
        nesting.push({ indent, variable });
      } else if (/^use\s/.test(text)) {
        for (const item of text.slice(3).split(",")) {
          const [target, alias = target.split(".").at(-1)] = item.trim().split(/\s+as\s+/);
          this.#aliases.set(`${component}.${alias}`, target);
        }
      } else if (METADATA.test(text)) {
        const role = LABELS.get(text.match(/^oxmeta\s*:\s*(\w+)/)?.[1] ?? "");
        if (role && parent) this.model.roles[role] ??= parent.name;
      } else if (!parent || this.#takeClauses(text, parent)) {
        throw new InputError(`expected an equation, found "${text.slice(0, 60)}".`, place);
      }
    }
  }

  finish(protocol: Line[]): ModelDefinition {
    const { roles } = this.model;
    for (const { variable, text, isState } of this.#equations) {
      const { name, place } = variable, initial = this.#initialValues.get(name);
      variable.formula = parseFormula(text, this.#scope(name, place), place);
      if (!isState) continue;
      if (!initial) throw new InputError(`the state ${name} has no initial value.`, place);
      variable.initial = parseFormula(initial.text, this.#scope("", initial.place), initial.place);
      this.#initialValues.delete(name);
    }
    for (const [name, { place }] of this.#initialValues) {
      throw new InputError(`${name} has an initial value, but is no state.`, place);
    }
    roles.time = this.#bindings.get("time")?.name;
    const pace = this.#bindings.get("pace"), coupling = this.#bindings.get("diffusion_current");
    if (pace) pace.formula = roles.time ? parseProtocol(protocol, symbol(roles.time)) : ZERO;
    if (coupling) coupling.formula = ZERO;
    roles.stimulus ??= pace?.name;
    return this.model;
  }

  /** Applies the `in`, `bind` and `label` clauses that end `text`, and returns what is left. */
  #takeClauses(text: string, variable: Variable, most = 3): string {
    const clause = most > 0 && CLAUSE.exec(text);
    if (!clause) return text.trim();
    const [, unit, keyword, word] = clause;
    if (keyword === "bind") this.#bindings.set(word, variable);
    else if (keyword === "label") {
      if (LABELS.has(word)) this.model.roles[LABELS.get(word)!] = variable.name;
    } else {
      // A unit that we do not know matters only if it must be converted, and then it is refused.
      variable.unit = parseMmtUnit(unit) ?? { factor: NaN, powers: Array(7).fill(NaN) };
    }
    return this.#takeClauses(text.slice(0, clause.index), variable, most - 1);
  }

  #declareFunction(name: string, list: string, text: string, place: Place): void {
    const parameters = list.split(",").map((parameter) => parameter.trim());
    const variable: Scope["variable"] = (used) => {
      if (parameters.includes(used)) return symbol(used);
      throw new InputError(`${name}() has no argument "${used}".`, place);
    };
    const body = parseFormula(text, { variable, functions: this.#functions }, place);
    const size = inOrder([body]).length;
    this.#functions.set(name, {
      accepts: (count) => count === parameters.length,
      call: (args, where) => {
        if ((this.#inlined += size) > MOST_INLINED) {
          throw new InputError(`writing out ${name}() makes the model too large.`, where);
        }
        return substitution((node) => args[parameters.indexOf(node.name)])(body);
      },
    });
  }

  /** Names are looked up in the variable `within`, then outwards to its component. */
  #scope(within: string, place: Place): Scope {
    const { variables } = this.model, path = within.split(".");
    const variable: Scope["variable"] = (name) => {
      const candidates = name.includes(".") ? [name] : [
        ...path.map((_, cut) => [...path.slice(0, path.length - cut), name].join(".")),
        this.#aliases.get(`${path[0]}.${name}`) ?? "",
      ];
      const found = candidates.find((candidate) => variables.has(candidate));
      if (found) return symbol(found);
      const wanted = name.includes(".") ? name : `${path[0]}.${name}`;
      throw new InputError(`no variable "${name}". ${suggest(wanted, variables.keys())}`, place);
    };
    return { variable, functions: this.#functions };
  }
}

export function parseMmt(source: string, file: string): ModelDefinition {
  const sections = splitSections(source, file), lines = sections.get("model");
  if (!lines) throw new InputError("has no [[model]] section.", { file, line: 1 });
  const reader = new Reader(file), components = new Map<string, Line[]>();
  let current: Line[] | undefined;
  for (const line of lines) {
    const name = line.text.match(/^\[(\w+)\]$/)?.[1];
    if (name && components.has(name)) throw new InputError(`[${name}] is repeated.`, line.place);
    if (name) components.set(name, current = []);
    else if (current) current.push(line);
    else reader.readHeader(line);
  }
  for (const [name, body] of components) reader.readComponent(name, body);
  return reader.finish(sections.get("protocol") ?? []);
}
