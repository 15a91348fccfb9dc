/** What the searches for a model's voltage, stimulus and capacitance share. */
import { InputError } from "../../input/error.ts";
import { suggest } from "../../input/nearest.ts";
import type { ModelDefinition, Role, Variable } from "../definition.ts";

/** The variable that has a role, and how that is known. */
export interface Choice {
  name: string;
  by: "option" | "annotation" | "analysis";
}

type Hinted = Exclude<Role, "time">;

export const ownName = ({ name }: Variable): string => name.slice(name.lastIndexOf(".") + 1);

/** How a user gives a hint, for errors. */
export function optionFor(role: Hinted): string {
  return `tissue.cell.${role} in a scenario, or --${role}`;
}

export function listed(variables: Variable[]): string {
  const names = variables.slice(0, 8).map(({ name }) => name).join(", ");
  return variables.length > 8 ? `${names} and others` : names;
}

function lookUp({ variables, aliases, file }: ModelDefinition, role: Hinted, hint: string): string {
  if (variables.has(hint)) return hint;
  if (aliases?.has(hint)) return aliases.get(hint)!;
  const matches = [...variables.values()].filter(({ name }) => name.endsWith(`.${hint}`));
  if (matches.length === 1) return matches[0].name;
  const problem = matches.length
    ? `could be ${listed(matches)}. Give its whole name.`
    : `is no variable of this model. ${suggest(hint, variables.keys())}`;
  throw new InputError(`the ${role} "${hint}" ${problem}`, { file });
}

/** What the user says has a role, or else what the file says. */
export function stated(
  definition: ModelDefinition,
  role: Hinted,
  hint: string | undefined,
): Choice | undefined {
  if (hint !== undefined) return { name: lookUp(definition, role, hint), by: "option" };
  const name = definition.roles[role];
  return name === undefined ? undefined : { name, by: "annotation" };
}

type Sign = (candidate: Variable, rivals: Variable[]) => boolean;

/** Applies each sign in turn until one candidate is left. A sign that none shows is passed over. */
export function narrow(candidates: Variable[], signs: Sign[]): Variable[] {
  return signs.reduce((left, shows) => {
    const showing = left.length > 1 ? left.filter((candidate) => shows(candidate, left)) : left;
    return showing.length ? showing : left;
  }, candidates);
}
