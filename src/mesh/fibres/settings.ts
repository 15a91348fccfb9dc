/** The `mesh.fibreRule` key. */
import * as z from "zod";
import { describeQuantity, direction, point } from "../../scenario/quantities.ts";
import { shapeKeys, tags } from "../../scenario/shapes.ts";
import { exactlyOne } from "../../scenario/validate.ts";

type Angle = `${number} ${"deg" | "rad"}`;

const ANGLE = /^\s*([-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)\s*(deg|°|rad)\s*$/i;
const misread = (input: unknown): string =>
  `should be an angle with its unit, such as "60 deg"; found ${JSON.stringify(input)}.`;

/** In degrees. */
const angle = z.codec(
  describeQuantity(z.string({ error: ({ input }) => misread(input) }), {
    what: "an angle",
    example: "60 deg",
  }),
  z.number().refine((degrees) => Math.abs(degrees) <= 180, "should be within ±180 deg."),
  {
    decode(input, { issues }) {
      const [, value, unit] = ANGLE.exec(input.replace("−", "-")) ?? [];
      if (value) return Number(value) * (unit.toLowerCase() === "rad" ? 180 / Math.PI : 1);
      issues.push({ code: "custom", message: misread(input), input });
      return z.NEVER;
    },
    encode: (degrees) => `${degrees} deg`,
  },
) as z.ZodType as z.ZodType<number, Angle>;

const throughWall = (endo: Angle, epi: Angle) =>
  z.strictObject({ endo: angle.prefault(endo), epi: angle.prefault(epi) }).prefault({});

const nodes = z.union([z.array(z.int().nonnegative()).min(1), z.string().min(1)]);

const patchKeys = {
  nodes: nodes.optional(),
  surface: tags.optional(),
  touching: tags.optional(),
  ...shapeKeys,
  plane: z.strictObject({ through: point, outward: direction }).optional(),
  around: point.optional(),
};

const patch = z.strictObject(patchKeys)
  .superRefine(exactlyOne(...Object.keys(patchKeys) as (keyof typeof patchKeys)[]));
const surface = z.union([patch, z.array(patch).min(1)]).optional();

/** The keys that describe a mesh from a file. A generated shape knows its own anatomy. */
export const anatomyKeys = {
  region: tags.optional(),
  base: surface,
  left: surface,
  right: surface,
  epicardium: surface,
  apex: z.union([point, z.strictObject({ nodes })]).optional(),
};

export const fibreRuleSchema = z.strictObject({
  helix: throughWall("60 deg", "-60 deg"),
  sheet: throughWall("-65 deg", "25 deg"),
  ...anatomyKeys,
});

export type FibreRule = z.output<typeof fibreRuleSchema>;
export type Angles = Pick<FibreRule, "helix" | "sheet">;
/** One way of picking out faces. */
export type Patch = z.output<typeof patch>;
