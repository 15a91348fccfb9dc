/** Which of a file's arrays is meant. */
import { InputError } from "../../input/error.ts";
import { suggest } from "../../input/nearest.ts";
import type { DataArray } from "../file.ts";

export type Role = "tags" | "fibres" | "sheets" | "values";

/** An array as it is known before it is read. That of a plain table has no `on`. */
export type Offer = Pick<DataArray, "name" | "width" | "isTags"> & { on?: DataArray["on"] };

/** Names are compared in lower case, without anything but letters and digits. */
const OBVIOUS = {
  tags: new RegExp(
    "^((elem(ent)?|cell|mesh|model)?(tag|region|label|material|(sub)?domain|marker|attribute)s?" +
      "(ids?)?|matid|id|lineid|cellentityids?|nametoread|gmshphysical|meditref|tetgenref)$",
  ),
  fibres: /^(?!.*(sheet|normal|cross|trans))(.*fib(re|er).*|f0?)$/,
  sheets: /^(?!.*normal)(.*sheet.*|s0)$/,
};

function suits({ width, on }: Offer, role: Role): boolean {
  if (role === "values") return width === 1 && on !== "cells";
  return role === "tags" ? width === 1 : width === 3 || width === 2;
}

export function listed(offers: Offer[]): string {
  return [...new Set(offers.map(({ name }) => `"${name}"`))].join(", ");
}

/** Of those with one name, the one on cells, which needs no averaging. */
function oneOfEach<Array extends Offer>(offers: Array[]): Array[] {
  const onCells = new Set(offers.filter(({ on }) => on === "cells").map(({ name }) => name));
  return offers.filter(({ name, on }) => on === "cells" || !onCells.has(name));
}

/** The arrays whose names say that they have this role. A mesh's tags are never on its points. */
export function obviousFor<Array extends Offer>(role: Role, offers: Array[]): Array[] {
  if (role === "values") return [];
  return oneOfEach(offers.filter((offer) => {
    if (!suits(offer, role) || (role === "tags" && offer.on === "points")) return false;
    const plain = offer.name.toLowerCase().replace(/[^a-z\d]/g, "");
    return OBVIOUS[role].test(plain) || (role === "tags" && offer.isTags);
  }));
}

/** The array called `name`, or without a name the only one that could be meant. */
export function chosenFor<Array extends Offer>(
  role: Role,
  offers: Array[],
  name: string | undefined,
  file: string,
): Array {
  const fault = (problem: string) =>
    new InputError(problem, role === "values" ? {} : { key: ["mesh", role] });
  const subject = role === "values" ? "A source of values for nodes " : "";
  const named = offers.filter((offer) => name === undefined || offer.name === name);
  const fitting = oneOfEach(named.filter((offer) => suits(offer, role)));
  const obvious = obviousFor(role, fitting), found = obvious.length ? obvious : fitting;
  if (found.length === 1 || (found.length && name !== undefined)) return found[0];
  if (found.length > 1) {
    throw fault(`${subject}could be any of ${listed(found)} in ${file}. Name one as its array.`);
  }
  if (named.length === 0 && name !== undefined) {
    const advice = suggest(name, new Set(offers.map((offer) => offer.name)));
    throw fault(`${subject}names "${name}", but ${file} has no such array. ${advice}`);
  }
  const wanted = { tags: "one number in a row", values: "one number for each node" };
  const has = named.map(({ name, width, on }) => `"${name}" with ${width}${on ? ` on ${on}` : ""}`);
  throw fault(
    `${subject}needs ${role === "tags" || role === "values" ? wanted[role] : "vectors"}, ` +
      `but ${file} has ${has.join(", ") || "no arrays"}.`,
  );
}
