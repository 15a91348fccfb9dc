/** The scenario's keys as a JSON Schema, from which editors complete and check them. */
import * as z from "zod";
import type { Method } from "../physics/physics.ts";
import { METHODS } from "./methods.ts";
import { schemaOf } from "./settings.ts";

type Schema = z.core.JSONSchema.BaseSchema;

/** What a file may have besides the keys of a scenario. */
const FILE_KEYS: Record<string, Schema> = {
  $schema: { type: "string" },
  relativeTo: { type: "string", description: "The folder that paths are relative to." },
};

function keysOf(method: Method): Schema {
  const { $schema: _, properties, ...rest } = z.toJSONSchema(schemaOf(method), {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      // A key that is there only to be refused with a reason.
      if (zodSchema._zod.def.type === "undefined") jsonSchema.not = {};
      if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
      if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
    },
  });
  return { ...rest, properties: { ...properties, ...FILE_KEYS } };
}

const having = (key: string, value: Schema): Schema => ({
  type: "object",
  required: [key],
  properties: { [key]: value },
});

/** The keys that `methodOf` would ask for, among the methods of one physics. */
function choiceAmong([usual, ...others]: Method[]): Schema {
  return others.reduce((otherwise: Schema, method) => ({
    if: having("method", having("space", { const: method.space })),
    then: keysOf(method),
    else: otherwise,
  }), keysOf(usual));
}

/** It has the keys and their kinds. Units' dimensions and rules between keys are for `check`. */
export function jsonSchemaText(): string {
  const byPhysics = Map.groupBy(METHODS as readonly Method[], ({ physics }) => physics);
  const schema = {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Rheobase scenario",
    ...having("physics", { enum: [...byPhysics.keys()] }),
    allOf: [...byPhysics].map(([physics, methods]) => ({
      if: having("physics", { const: physics }),
      then: choiceAmong(methods),
    })),
  };
  return `${JSON.stringify(schema)}\n`;
}
