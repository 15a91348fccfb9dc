import { InputError } from "../input/error.ts";
import { DEEPEST, type ModelDefinition, shallow } from "./definition.ts";
import type { Expression } from "./graph/expression.ts";
import { substitution } from "./graph/walk.ts";

/**
 * Writes expressions out in terms of what `inputs` puts for some variables, and nothing else.
 * A state that is not among them stands for its initial value.
 */
export class Expansion {
  /** The variables that have been written out so far, each after those that it uses. */
  readonly reached = new Map<string, Expression>();
  readonly of: (node: Expression) => Expression;
  readonly #open: string[] = [];
  #depth = 0;

  constructor(
    private readonly definition: ModelDefinition,
    readonly inputs: ReadonlyMap<string, Expression>,
  ) {
    this.of = substitution(({ op, name }) =>
      op === "symbol" ? inputs.get(name) ?? this.#writeOut(name) : undefined
    );
  }

  /** The same with one more input. */
  with(name: string, value: Expression): Expansion {
    return new Expansion(this.definition, new Map(this.inputs).set(name, value));
  }

  #writeOut(used: string): Expression {
    const open = this.#open, isRate = used.endsWith("'");
    const variable = this.definition.variables.get(isRate ? used.slice(0, -1) : used)!;
    const { name, initial, place } = variable;
    const formula = isRate ? variable.formula : initial ?? variable.formula;
    if (!formula) throw new InputError(`${name} is used, but has no value or equation.`, place);
    if (isRate && !initial) throw new InputError(`${name} is no state, so it has no rate.`, place);
    if (open.includes(used)) {
      const circle = [...open.slice(open.indexOf(used)), used].join(" → ");
      throw new InputError(`${name} is defined in terms of itself: ${circle}.`, place);
    }
    open.push(used);
    this.#depth += formula.depth + 1;
    if (this.#depth > 2 * DEEPEST) {
      throw new InputError(`the definitions that lead to ${name} are nested too deeply.`, place);
    }
    const expanded = shallow(this.of(formula), place);
    this.#depth -= formula.depth + 1;
    open.pop();
    if (!initial) this.reached.set(name, expanded);
    return expanded;
  }
}
