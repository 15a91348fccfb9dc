/**
 * The cells of all tissues as one system, dx/dt = f(x), with its Jacobian. Field 0 is the voltage.
 * Tissues whose models have the same states share their fields, and others have their own.
 */
import { compileFormula, type Formula } from "../../cells/codegen/formula.ts";
import { derivative } from "../../cells/graph/calculus.ts";
import { type Expression, number, symbol, ZERO } from "../../cells/graph/expression.ts";
import { mapArguments, substitution, symbolsIn } from "../../cells/graph/walk.ts";
import { type CellModel, STIMULUS, TIME } from "../../cells/model.ts";

export interface Kind {
  tags: number[];
  model: Pick<CellModel, "states">;
  /** How far each state ranges in a beat. */
  spans: number[];
}

/** A kind's formulas. Their inputs are its `fields`, the time, and then its `switches`. */
export interface Compiled {
  tags: number[];
  fields: Int32Array;
  /** The fields that decide between the branches of an equation, which may be held meanwhile. */
  switches: Int32Array;
  /** The rates of its fields, and then the `entries` of the Jacobian that their rows have. */
  rates: Formula;
  entries: Int32Array;
  /** How the rates of its states change with a stimulus, if any does. */
  effects?: Formula;
}

/** In mV. A state's whole range counts as much as this in a residual. With more, the stiff gates
 * rule the damping of Newton's steps, which then fail on long slabs. */
const RANGE = 10;
const SWITCHING = new Set(["less", "atMost", "equal", "floor"]);

/** A model without its constant states or a stimulus, and with copies of the states in its switches. */
function equationsOf({ states: all }: Kind["model"]) {
  const states = all.filter(({ rate }, k) => k === 0 || rate !== ZERO);
  const fixed = new Map(
    all.filter((s) => !states.includes(s)).map((s) => [s.symbol, number(s.initial)]),
  );
  const copies = new Map(states.map((state) => [state.symbol, symbol(`${state.name} held`)]));
  const known = (node: Expression) => node === STIMULUS ? ZERO : fixed.get(node);
  const copied = substitution((node) => known(node) ?? copies.get(node));
  const plain = substitution((node) =>
    SWITCHING.has(node.op) ? mapArguments(node, copied) : known(node)
  );
  const rates = states.map(({ rate }) => plain(rate)), used = new Set(rates.flatMap(symbolsIn));
  const slopes = states.map((state) => derivative(state.symbol)), byStimulus = derivative(STIMULUS);
  const effects = states.slice(1).map(({ rate }) => plain(byStimulus(rate)));
  for (const input of effects.flatMap(symbolsIn)) used.add(input);
  const switches = [...states.keys()].filter((k) => used.has(copies.get(states[k].symbol)!));
  return {
    states,
    rates,
    effects,
    switches,
    jacobian: rates.map((rate) => slopes.map((by) => by(rate))),
    inputs: [
      ...states.map((s) => s.symbol),
      TIME,
      ...switches.map((k) => copies.get(states[k].symbol)!),
    ],
  };
}

export class Kinetics {
  /** For each field. */
  readonly names = ["voltage"];
  /** What turns a change of it into one that matters as much as that many mV. */
  readonly scales = [1];
  /** A row and a column for each entry of the Jacobian, ascending. */
  readonly entries: Int32Array;
  readonly kinds: Compiled[];
  readonly #initial: number[][];

  constructor(kinds: Kind[]) {
    const families = new Map<string, number[]>(), initial = [NaN];
    const all = kinds.map(({ model, spans, tags }) => {
      const own = equationsOf(model),
        rest = own.states.slice(1),
        family = rest.map((s) => s.name).join();
      if (!families.has(family)) {
        const prefix = families.size > 0 ? `cell ${families.size + 1}` : "cell";
        families.set(
          family,
          rest.map((state) => {
            initial.push(state.initial);
            this.scales.push(RANGE / (spans[model.states.indexOf(state)] || 1));
            return this.names.push(`${prefix}/${state.name}`) - 1;
          }),
        );
      }
      return { ...own, tags, fields: [0, ...families.get(family)!] };
    });
    const count = this.names.length;
    const places = [
      ...new Set(
        all.flatMap(({ fields, jacobian }) =>
          fields.flatMap((row, i) =>
            fields.filter((_, j) => jacobian[i][j] !== ZERO).map((column) => count * row + column)
          )
        ),
      ),
    ].sort((a, b) => a - b);
    const pairs = places.map((place) => [Math.floor(place / count), place % count]);
    this.entries = Int32Array.from(pairs.flat());
    this.#initial = all.map(({ fields, states }) =>
      initial.map((other, field) => states[fields.indexOf(field)]?.initial ?? other)
    );
    this.kinds = all.map(({ effects, fields, inputs, jacobian, rates, switches, tags }) => {
      const entries = Int32Array.from(pairs.keys()).filter((e) => fields.includes(pairs[e][0]));
      const slopes = Array.from(entries, (e) => {
        const [i, j] = pairs[e].map((field) => fields.indexOf(field));
        return jacobian[i][j] ?? ZERO;
      });
      return {
        tags,
        fields: Int32Array.from(fields),
        switches: Int32Array.from(switches, (k) => fields[k]),
        rates: compileFormula(inputs, [...rates, ...slopes]),
        entries,
        effects: effects.some((e) => e !== ZERO) ? compileFormula(inputs, effects) : undefined,
      };
    });
  }

  /** How many fields there are besides the voltage. */
  get states(): number {
    return this.names.length - 1;
  }

  /** Every field's value at time 0, in the elements with a tag. */
  initialIn(tag: number): number[] {
    return this.#initial[this.kinds.findIndex(({ tags }) => tags.includes(tag))];
  }
}
