/** Checks data against a schema, and words the first fault for the user. */
import type * as z from "zod";
import { InputError } from "../input/error.ts";
import { suggest } from "../input/nearest.ts";

type Issue = z.core.$ZodIssue;
type Key = readonly PropertyKey[];

const KINDS: Record<string, string> = {
  object: "a set of keys",
  record: "a set of keys",
  array: "a list",
  string: "text",
  int: "a whole number",
  boolean: "true or false",
};

function phrase(issue: z.core.$ZodRawIssue): string | undefined {
  const found = JSON.stringify(issue.input)?.slice(0, 60);
  switch (issue.code) {
    case "unrecognized_keys": {
      const { shape } = (issue.inst as z.ZodObject).def;
      return `is not a known key. ${suggest(issue.keys[0], Object.keys(shape))}`;
    }
    case "invalid_type":
      if (issue.input === undefined) return "is missing.";
      return `should be ${KINDS[issue.expected] ?? `a ${issue.expected}`}; found ${found}.`;
    case "invalid_value":
      if (issue.input === undefined) return `is missing. Valid: ${issue.values.join(", ")}.`;
      return `cannot be ${found}. ${suggest(String(issue.input), issue.values.map(String))}`;
    case "too_small":
    case "too_big": {
      const limit = issue.code === "too_big" ? `most ${issue.maximum}` : `least ${issue.minimum}`;
      if (issue.origin === "array") return `should have at ${limit} entries; found ${found}.`;
      if (issue.origin === "string") return "should not be empty.";
      return `should be ${
        issue.inclusive ? `at ${limit}` : limit.replace(/^least/, "above").replace(/^most/, "below")
      }; found ${found}.`;
    }
    default:
      return undefined;
  }
}

/** Replaces each union by the faults of the alternative that the user evidently meant. */
function flatten(issues: readonly Issue[], within: Key): Issue[] {
  return issues.flatMap((issue) => {
    const path = [...within, ...issue.path];
    if (issue.code !== "invalid_union" || issue.errors.length === 0) return [{ ...issue, path }];
    const ofOtherKind = (faults: Issue[]): boolean =>
      faults.some(({ code, path }) => code === "invalid_type" && path.length === 0);
    return flatten(issue.errors.find((faults) => !ofOtherKind(faults)) ?? issue.errors[0], path);
  });
}

/** The value that `schema` makes of `data`, which stands at `key`. */
export function validate<Value>(schema: z.ZodType<Value>, data: unknown, key: Key = []): Value {
  const result = schema.safeParse(data, { error: phrase });
  if (result.success) return result.data;
  const issues = flatten(result.error.issues, key);
  // A misspelt key also shows as a missing one, and the spelling is the cause.
  const unknown = issues.find((issue) => issue.code === "unrecognized_keys");
  if (unknown) throw new InputError(unknown.message, { key: [...unknown.path, unknown.keys[0]] });
  throw new InputError(issues[0].message, { key: issues[0].path });
}

/** A refinement that wants exactly one of `keys`. */
export function exactlyOne<Value extends object>(
  ...keys: (keyof Value & string)[]
): (value: Value, context: z.RefinementCtx<Value>) => void {
  return (value, context) => {
    const given = keys.filter((key) => value[key] !== undefined);
    if (given.length === 1) return;
    const found = given.length ? `; found ${given.join(" and ")}` : "";
    context.addIssue({
      code: "custom",
      message: `needs exactly one of ${keys.join(", ")}${found}.`,
    });
  };
}
