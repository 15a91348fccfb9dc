/** Parts that follow a formula. */
import { BUILT_IN_FUNCTIONS, parseFormula } from "../../cells/formats/mmt/formula.ts";
import { type Expression, operate, type Operation, symbol } from "../../cells/graph/expression.ts";
import { inOrder } from "../../cells/graph/walk.ts";
import { InputError } from "../../input/error.ts";
import type { Elements } from "../../mesh/mesh.ts";
import { distance, minus, unit } from "../../mesh/vectors.ts";
import { padded, type Vector } from "../../scenario/quantities.ts";
import { type Bounds, boundsOf, formatPoint, insideOf } from "../../scenario/shapes.ts";
import { orientedSolid } from "../composite/body/shapes.ts";
import type { PartSettings } from "./settings.ts";

export type Directions = Required<Pick<Elements, "fibres" | "sheets">>;

/** Something with an inside, in its own coordinates. */
export interface Solid {
  /** Missing or infinite if it has no end. */
  bounds?: Bounds;
  holds(point: Vector): boolean;
  /** The tag at the point that it last held, if it has tags of its own. */
  tag?(): number;
  /** Stores the fibre and the sheet at the point that it last held, as those of `site`. */
  orient?(point: Vector, into: Directions, site: number): void;
}

/** In mm: more than rounding. */
export const SLACK = 1e-9;
const COORDINATES = ["x", "y", "z"];

function cylinder(
  { from, to, radius }: NonNullable<PartSettings["cylinder"]>,
  key: PropertyKey[],
): Solid {
  const [start, end] = [padded(from), padded(to)], length = distance(start, end);
  if (length === 0) throw new InputError("should differ from from.", { key: [...key, "to"] });
  const axis = unit(minus(end, start)), [a, b, c] = axis;
  const reach = axis.map((cosine) => radius * Math.sqrt(Math.max(0, 1 - cosine * cosine)));
  return {
    bounds: {
      min: reach.map((own, k) => Math.min(start[k], end[k]) - own),
      max: reach.map((own, k) => Math.max(start[k], end[k]) + own),
    },
    holds(point) {
      const x = point[0] - start[0], y = point[1] - start[1], z = point[2] - start[2];
      const along = a * x + b * y + c * z;
      return along >= -SLACK && along <= length + SLACK &&
        (x - along * a) ** 2 + (y - along * b) ** 2 + (z - along * c) ** 2 <= radius * radius;
    },
  };
}

function levelSet(text: string, key: PropertyKey[]): Solid {
  const variable = (name: string): Expression => {
    if (COORDINATES.includes(name)) return symbol(name);
    throw new InputError(`has the name "${name}", but may have only x, y and z.`, { key });
  };
  const functions = new Map([...BUILT_IN_FUNCTIONS].filter(([name]) => name !== "dot"));
  const nodes = inOrder([parseFormula(text, { variable, functions }, { key })]);
  const sources = nodes.map(({ args }) => args.map((arg) => nodes.indexOf(arg)));
  const values = nodes.map(({ value }) => value);
  return {
    holds(point) {
      nodes.forEach(({ op, name }, k) => {
        if (op === "symbol") values[k] = point[COORDINATES.indexOf(name)];
        else if (op !== "number") {
          values[k] = operate(
            op as Operation,
            sources[k].map((j) => values[j]),
          );
        }
      });
      const level = values.at(-1)!;
      if (!Number.isNaN(level)) return level < 0;
      throw new InputError(`has no value at ${formatPoint(point)}.`, { key });
    },
  };
}

/** `part` is no mesh. */
export function shapeOf(part: PartSettings, key: PropertyKey[]): Solid {
  if (part.cylinder) return cylinder(part.cylinder, [...key, "cylinder"]);
  if (part.levelSet) return levelSet(part.levelSet, [...key, "levelSet"]);
  if (part.ellipsoid || part.wall || part.fibreRule) return orientedSolid(part, key);
  const inside = insideOf(part);
  return { bounds: boundsOf(part), holds: (point) => inside(point[0], point[1], point[2]) };
}
