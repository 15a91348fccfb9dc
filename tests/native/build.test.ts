import { equal, notEqual, throws } from "node:assert/strict";
import { generateBindings } from "../../scripts/bindgen.ts";
import { remembered } from "../../src/native/cache.ts";
import { compile } from "../../src/native/compiler.ts";
import { folderWith } from "../fixtures.ts";

function emptyCache() {
  const folder = folderWith(), before = Deno.env.get("RHEOBASE_CACHE");
  Deno.env.set("RHEOBASE_CACHE", folder.path());
  return {
    [Symbol.dispose]() {
      Deno.env.set("RHEOBASE_CACHE", before ?? "");
      folder[Symbol.dispose]();
    },
  };
}

Deno.test("the bindings are those that the headers generate", async () => {
  const bare = (code) => code.replace(/[\s,]/g, "");
  for (const [url, code] of await generateBindings()) {
    equal(bare(Deno.readTextFileSync(url)), bare(code), `${url} is stale; run scripts/format`);
  }
});

Deno.test("a result is computed once for the same ingredients", () => {
  using _cache = emptyCache();
  let calls = 0;
  const get = (ingredient) => remembered("count", [ingredient], () => ++calls);
  equal([get("a"), get("b"), get("a")].join(), "1,2,1");
});

Deno.test("a library is keyed by its source and flags, and a compiler's error is passed on", () => {
  using _cache = emptyCache();
  const build = (source, flags = []) => compile({ name: "trial", source, flags });
  equal(build("int a;"), build("int a;"));
  notEqual(build("int a;"), build("int b;"));
  notEqual(build("int a;"), build("int a;", ["-O1"]));
  throws(() => build("int a = missing;"), /missing/);
});
