/**
 * The fast step. It works on a block in stages: table look-ups, then rounds of exponentials and
 * logarithms over whole columns, then one loop of plain arithmetic that stores the results.
 */
import { type Expression, ZERO } from "../graph/expression.ts";
import { inOrder, memoised } from "../graph/walk.ts";
import { GATE_STEP, type Scheme } from "../scheme.ts";
import { blockInputs, blockOutputs, modelSource } from "./block.ts";
import { rearrange, TABLE_ARGUMENTS } from "./rearrange.ts";
import { braced, type Dialect, SCALAR, statements } from "./statements.ts";

export const LANES: Dialect = {
  type: "Lanes",
  widen: (literal) => `rb_all(${literal})`,
  call: (op, args) => `rb_${op}(${args.join(", ")})`,
};

const at = (column: string): string => `RB_AT(${column}, i)`;
const eachCell = (lines: string[]): string[] => braced("RB_EACH_CELL(i)", lines);

function tableOf(argument: Expression, functions: Expression[]) {
  const field = argument.name.slice(1), evaluate = `evaluate_at_${field}`;
  const columns = 4 * Math.ceil(functions.length / 4);
  const body = statements(
    SCALAR,
    new Map([[argument, { name: "v", code: "voltage" }], [GATE_STEP, { name: "h", code: "step" }]]),
    Array.from({ length: columns }, (_, k) => ({
      value: functions[k] ?? ZERO,
      store: (code: string) => `row[${k}] = ${code};`,
    })),
  );
  const head = `static void ${evaluate}(double voltage, double step, double *row)`;
  const lines = braced(head, ["(void)voltage, (void)step;", ...body]);
  return { field, functions, columns, evaluate, lines };
}

export function vectorSource(scheme: Scheme): string {
  const inputs = blockInputs(scheme, LANES, at), outputs = blockOutputs(scheme, at);
  const { roots, columns } = rearrange(outputs.map(({ value }) => value));
  const step: string[] = [];
  const provide = (array: string, nodes: Expression[]): void =>
    nodes.forEach((node, k) => inputs.set(node, { name: array, code: at(`${array}[${k}]`) }));

  const tables = TABLE_ARGUMENTS.map((argument, k) => tableOf(argument, columns[k]))
    .filter((table) => table.columns > 0);
  tables.forEach(({ field, columns, functions }, k) => {
    step.push(`RbColumn at_${field}[${columns}];`);
    step.push(`rb_table_look_up(${k}, block, block->${field}, at_${field});`);
    provide(`at_${field}`, functions);
  });

  const isInput = (node: Expression): boolean => inputs.has(node);
  const isCall = (node: Expression): boolean => /^(exp|log)$/.test(node.op) && !isInput(node);
  const roundOf = memoised<number>((node, self) =>
    isInput(node) ? 0 : Math.max(0, ...node.args.map((arg) => self(arg))) + Number(isCall(node))
  );
  const rounds = Map.groupBy(inOrder(roots, isInput).filter(isCall), (call) => roundOf(call));
  for (let round = 1; rounds.has(round); round++) {
    for (const [op, calls] of Map.groupBy(rounds.get(round)!, (call) => call.op)) {
      const array = `${op}s${round}`;
      const stores = calls.map(({ args: [value] }, k) => ({
        value,
        store: (code: string) => `${at(`${array}[${k}]`)} = ${code};`,
      }));
      step.push(`RbColumn ${array}[${calls.length}];`);
      step.push(...eachCell(statements(LANES, inputs, stores)));
      step.push(`rb_columns_${op}(${calls.length}, ${array});`);
      provide(array, calls);
    }
  }

  step.push(...eachCell([
    "rb_prefetch_next(states, rb_model_states, i);",
    "Lanes total = {0};",
    ...statements(LANES, inputs, outputs.map(({ store }, k) => ({ value: roots[k], store }))),
    `${at("block->total")} = total;`,
  ]));
  return modelSource(scheme, tables, step);
}
