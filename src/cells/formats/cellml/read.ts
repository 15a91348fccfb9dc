/** Models in CellML 1.0, 1.1 and 2.0. */
import { basename } from "node:path";
import { InputError, type Place } from "../../../input/error.ts";
import { suggest } from "../../../input/nearest.ts";
import { attribute, childrenNamed, type XmlElement } from "../../../input/xml.ts";
import { conversion } from "../../../scenario/units.ts";
import {
  type ModelDefinition,
  rateOf,
  type Role,
  shallow,
  type Variable,
} from "../../definition.ts";
import { divide, type Expression, multiply, number, symbol } from "../../graph/expression.ts";
import { type Component, type Connection, type FlatModel, flatten } from "./components.ts";
import { openDocument } from "./document.ts";
import { type Equation, readEquation } from "./equation.ts";
import type { MathScope } from "./mathml.ts";
import { type CellmlUnit, unitScope } from "./units.ts";

/** One `<variable>`. Connections join several into one quantity, each seen in its own unit. */
interface Declaration {
  name: string;
  component: string;
  unit: CellmlUnit;
  element: XmlElement;
  /** The declarations of the same quantity, this one included. */
  joined: Declaration[];
  equation?: Equation;
}

class Reader {
  readonly #declarations = new Map<string, Declaration>();
  /** Those that an annotation gives a role, from the outermost file inwards. */
  readonly #annotated: [Role, Declaration][] = [];
  #time?: Declaration;

  read({ components, connections }: FlatModel, file: string): ModelDefinition {
    for (const component of components) this.#declare(component);
    for (const connection of connections) this.#connect(connection);
    for (const component of components) this.#collectEquations(component);

    const variables = new Map<string, Variable>(), aliases = new Map<string, string>();
    for (const declaration of this.#declarations.values()) {
      const { name } = declaration, source = sourceOf(declaration);
      if (declaration === source) variables.set(name, this.#variable(source));
      else aliases.set(name, source.name);
    }
    const roles: ModelDefinition["roles"] = { time: this.#time?.name };
    for (const [role, declaration] of this.#annotated) roles[role] ??= sourceOf(declaration).name;
    return { name: basename(file), file, variables, roles, aliases };
  }

  #declare({ name: component, element: parent, document }: Component): void {
    const units = unitScope(parent, document.units);
    for (const { name, place } of parent.children) {
      if (name === "reaction" || name === "reset") {
        throw new InputError(`<${name}> is not supported.`, place);
      }
    }
    for (const element of childrenNamed(parent, "variable")) {
      const name = `${component}.${attribute(element, "name")}`, { place } = element;
      if (!/^\w+\.\w+$/.test(name)) {
        throw new InputError("CellML names have only letters, digits and underscores.", place);
      }
      if (this.#declarations.has(name)) throw new InputError(`${name} is declared twice.`, place);
      const unit = units(attribute(element, "units"), place);
      const declaration: Declaration = { name, component, unit, element, joined: [] };
      declaration.joined.push(declaration);
      this.#declarations.set(name, declaration);
      const role = document.roles.get(element.attributes.get("id") ?? "");
      if (role) this.#annotated.push([role, declaration]);
    }
  }

  #find(component: string, variable: string, place: Place): Declaration {
    const name = `${component}.${variable.trim()}`, found = this.#declarations.get(name);
    if (found) return found;
    throw new InputError(`no variable ${name}. ${suggest(name, this.#declarations.keys())}`, place);
  }

  #connect({ components, element }: Connection): void {
    for (const pair of childrenNamed(element, "map_variables")) {
      const [a, b] = components.map((component, side) =>
        this.#find(component, attribute(pair, `variable_${side + 1}`), pair.place)
      );
      const shifted = (a.unit.offset ?? 0) !== (b.unit.offset ?? 0);
      if (shifted || conversion(a.unit, b.unit) === undefined) {
        throw new InputError(`${a.name} and ${b.name} have incompatible units.`, pair.place);
      }
      if (a.joined === b.joined) continue;
      const [more, fewer] = [a.joined, b.joined].sort((x, y) => y.length - x.length);
      for (const member of fewer) (member.joined = more).push(member);
    }
  }

  #collectEquations({ name: component, element }: Component): void {
    for (const item of childrenNamed(element, "math").flatMap(({ children }) => children)) {
      const equation = readEquation(item), { target, place } = equation;
      const declaration = this.#find(component, target.texts[0], place);
      if (declaration.joined.some(({ equation }) => equation)) {
        throw new InputError(`${declaration.name} has two equations.`, place);
      }
      declaration.equation = equation;
    }
  }

  /** How many of the model's time units make one of those in which `by` is declared. */
  #timeScale(component: string, by: XmlElement): number {
    const local = this.#find(component, by.texts[0], by.place);
    if (sourceOf(local) === (this.#time ??= sourceOf(local))) return 1 / scaleOf(local);
    throw new InputError(`${local.name} is not connected to ${this.#time.name}.`, by.place);
  }

  #scope(component: string): MathScope {
    const find = (ci: XmlElement): Declaration => this.#find(component, ci.texts[0], ci.place);
    return {
      variable: (ci) => valueOf(find(ci)),
      derivative: (of, by) =>
        multiply(
          scaleOf(find(of)) * this.#timeScale(component, by),
          rateOf(sourceOf(find(of)).name),
        ),
    };
  }

  #initialValue({ joined }: Declaration): Expression | undefined {
    const holder = joined.find(hasInitialValue);
    if (!holder) return undefined;
    const text = attribute(holder.element, "initial_value");
    const value = /^[-+.\d]/.test(text) || !text
      ? number(text ? Number(text) : NaN)
      : valueOf(this.#find(holder.component, text, holder.element.place));
    if (value.op === "number" && !Number.isFinite(value.value)) {
      throw new InputError(`the initial value "${text}" is not a number.`, holder.element.place);
    }
    return divide(value, scaleOf(holder));
  }

  #variable(source: Declaration): Variable {
    const { name, unit, component, equation, element } = source;
    const initial = this.#initialValue(source);
    if (!equation) return { name, unit, formula: initial, place: element.place };
    const { place } = equation, formula = shallow(equation.solve(this.#scope(component)), place);
    if (!equation.by) return { name, unit, formula, place };
    if (!initial) throw new InputError(`the state ${name} has no initial value.`, element.place);
    const rate = divide(formula, this.#timeScale(component, equation.by));
    return { name, unit, formula: rate, initial, place };
  }
}

const hasInitialValue = ({ element }: Declaration): boolean =>
  element.attributes.has("initial_value");

const isReceived = ({ element: { attributes } }: Declaration): boolean =>
  attributes.get("public_interface") === "in" || attributes.get("private_interface") === "in";

const sources = new WeakMap<Declaration[], Declaration>();

/** The declaration that gives a quantity its value, and so its name and unit. */
function sourceOf({ joined }: Declaration): Declaration {
  if (!sources.has(joined)) {
    const source = joined.find(({ equation }) => equation) ?? joined.find(hasInitialValue) ??
      joined.find((declaration) => !isReceived(declaration));
    sources.set(joined, source ?? joined[0]);
  }
  return sources.get(joined)!;
}

/** What the source's number must be multiplied by to be in this declaration's unit. */
function scaleOf(declaration: Declaration): number {
  return conversion(sourceOf(declaration).unit, declaration.unit)!;
}

function valueOf(declaration: Declaration): Expression {
  return multiply(scaleOf(declaration), symbol(sourceOf(declaration).name));
}

/** Imports are looked for beside `file`. */
export function parseCellml(source: string, file: string): ModelDefinition {
  return new Reader().read(flatten(openDocument(source, file)), file);
}
