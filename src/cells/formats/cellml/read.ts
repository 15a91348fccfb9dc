/** Models in CellML 1.0, 1.1 and 2.0. */
import { basename } from "node:path";
import { InputError, type Place } from "../../../input/error.ts";
import { suggest } from "../../../input/nearest.ts";
import {
  attribute,
  childrenNamed,
  descendants,
  parseXml,
  type XmlElement,
} from "../../../input/xml.ts";
import { conversion, type Unit } from "../../../scenario/units.ts";
import { type ModelDefinition, rateOf, type Role, type Variable } from "../../definition.ts";
import { divide, type Expression, multiply, number, symbol } from "../../graph/expression.ts";
import { asDerivative, type MathScope, readMath } from "./mathml.ts";
import { unitScope } from "./units.ts";

/** Terms of the Oxford metadata ontology. */
const ANNOTATIONS = new Map<string, Role>([
  ["membrane_voltage", "voltage"],
  ["membrane_stimulus_current", "stimulus"],
  ["membrane_capacitance", "capacitance"],
]);

/** One `<variable>`. Connections join several into one quantity, each seen in its own unit. */
interface Declaration {
  name: string;
  component: string;
  unit: Unit;
  element: XmlElement;
  /** The declarations of the same quantity, this one included. */
  joined: Declaration[];
  equation?: { right: XmlElement; by?: XmlElement };
}

class Reader {
  readonly #declarations = new Map<string, Declaration>();
  #time?: Declaration;

  constructor(private readonly model: XmlElement, private readonly file: string) {}

  read(): ModelDefinition {
    const { model, file } = this, components = childrenNamed(model, "component");
    for (const { place } of childrenNamed(model, "import")) {
      throw new InputError("imports are not supported. Flatten the model into one file.", place);
    }
    const modelUnits = unitScope(model);
    for (const component of components) this.#declare(component, unitScope(component, modelUnits));
    for (const connection of childrenNamed(model, "connection")) this.#connect(connection);
    for (const component of components) this.#collectEquations(component);

    const variables = new Map<string, Variable>();
    for (const declaration of this.#declarations.values()) {
      if (declaration === sourceOf(declaration)) {
        variables.set(declaration.name, this.#variable(declaration));
      }
    }
    const roles = { ...this.#annotatedRoles(), time: this.#time?.name };
    return { name: basename(file), file, variables, roles };
  }

  #declare(parent: XmlElement, units: ReturnType<typeof unitScope>): void {
    const component = attribute(parent, "name");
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
    }
  }

  #find(component: string, variable: string, place: Place): Declaration {
    const name = `${component}.${variable.trim()}`, found = this.#declarations.get(name);
    if (found) return found;
    throw new InputError(`no variable ${name}. ${suggest(name, this.#declarations.keys())}`, place);
  }

  #connect(connection: XmlElement): void {
    const [components = connection] = childrenNamed(connection, "map_components");
    for (const pair of childrenNamed(connection, "map_variables")) {
      const [a, b] = [1, 2].map((side) =>
        this.#find(
          attribute(components, `component_${side}`),
          attribute(pair, `variable_${side}`),
          pair.place,
        )
      );
      if (conversion(a.unit, b.unit) === undefined) {
        throw new InputError(`${a.name} and ${b.name} have incompatible units.`, pair.place);
      }
      if (a.joined === b.joined) continue;
      for (const member of b.joined) (member.joined = a.joined).push(member);
    }
  }

  #collectEquations(parent: XmlElement): void {
    const component = attribute(parent, "name");
    for (const item of childrenNamed(parent, "math").flatMap(({ children }) => children)) {
      const { children, place } = item.name === "semantics" ? item.children[0] ?? item : item;
      const [operator, left, right] = children;
      const derivative = left && asDerivative(left), target = derivative?.of ?? left;
      if (operator?.name !== "eq" || children.length !== 3 || target.name !== "ci") {
        throw new InputError("an equation needs one variable or derivative on its left.", place);
      }
      const declaration = this.#find(component, target.texts[0], place);
      if (declaration.joined.some(({ equation }) => equation)) {
        throw new InputError(`${declaration.name} has two equations.`, place);
      }
      declaration.equation = { right, by: derivative?.by };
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
    const formula = readMath(equation.right, this.#scope(component)), { place } = equation.right;
    if (!equation.by) return { name, unit, formula, place };
    if (!initial) throw new InputError(`the state ${name} has no initial value.`, element.place);
    const rate = divide(formula, this.#timeScale(component, equation.by));
    return { name, unit, formula: rate, initial, place };
  }

  #annotatedRoles(): ModelDefinition["roles"] {
    const roles: ModelDefinition["roles"] = {};
    const byId = new Map([...this.#declarations.values()].map((declaration) => [
      `#${declaration.element.attributes.get("id")}`,
      sourceOf(declaration).name,
    ]));
    for (const description of descendants(this.model)) {
      const name = byId.get(description.attributes.get("about") ?? "");
      for (const { attributes } of name ? childrenNamed(description, "is") : []) {
        const role = ANNOTATIONS.get(attributes.get("resource")?.split("#")[1] ?? "");
        if (role) roles[role] = name;
      }
    }
    return roles;
  }
}

const hasInitialValue = ({ element }: Declaration): boolean =>
  element.attributes.has("initial_value");

/** The declaration that gives a quantity its value, and so its name and unit. */
function sourceOf({ joined }: Declaration): Declaration {
  return joined.find(({ equation }) => equation) ?? joined.find(hasInitialValue) ?? joined[0];
}

/** What the source's number must be multiplied by to be in this declaration's unit. */
function scaleOf(declaration: Declaration): number {
  return conversion(sourceOf(declaration).unit, declaration.unit)!;
}

function valueOf(declaration: Declaration): Expression {
  return multiply(scaleOf(declaration), symbol(sourceOf(declaration).name));
}

export function parseCellml(source: string, file: string): ModelDefinition {
  const model = parseXml(source, file);
  if (model.name === "model") return new Reader(model, file).read();
  throw new InputError(`expected a CellML <model>, found <${model.name}>.`, model.place);
}
