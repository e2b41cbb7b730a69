// What the build does for the sake of start-up time.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";

/** Importing one of Node's modules runs every getter on it, which for `node:fs` loads all of streams. `require` does not. */
export const requireBuiltIns = {
  name: "require-built-ins",
  setup(build) {
    build.onResolve({ filter: /^node:(?:fs|path|os|url)$/ }, ({ path, kind }) => {
      return kind === "import-statement" ? { path, namespace: "built-in" } : undefined;
    });
    build.onLoad({ filter: /^/, namespace: "built-in" }, ({ path }) => ({
      contents: `module.exports = require("${path}");`,
    }));
  },
};

/**
 * Code splitting makes a file for each set of entries that share code, and each file costs a round of reading.
 * When every module that is imported late also imports `core`, all that `core` needs lands in one file.
 */
export function oneSharedChunk(core) {
  return {
    name: "one-shared-chunk",
    setup(build) {
      build.onResolve({ filter: /^\.|^proper-lockfile$/ }, async ({ path, kind, resolveDir }) => {
        if (kind !== "dynamic-import") return undefined;
        const target = await build.resolve(path, { kind: "import-statement", resolveDir });
        return { path: target.path, namespace: "late" };
      });
      // The commands are imported by a pattern, which esbuild resolves without plugins.
      build.onLoad({ filter: /[\\/]cli[\\/]commands[\\/][^\\/]+$/ }, ({ path }) => ({
        contents: `import ${JSON.stringify(resolve(core))};\n${readFileSync(path, "utf8")}`,
        loader: "ts",
      }));
      build.onLoad({ filter: /^/, namespace: "late" }, ({ path }) => {
        const file = JSON.stringify(path);
        const hasDefault = /\bexport default\b|\bmodule\.exports\b/.test(readFileSync(path, "utf8"));
        const lines = [`import ${JSON.stringify(resolve(core))};`, `export * from ${file};`];
        return {
          contents: [...lines, hasDefault ? `export { default } from ${file};` : ""].join("\n"),
          resolveDir: ".",
        };
      });
    },
  };
}

/** A compiled module holds no source text, so its errors never have a line to show. */
export const withoutFrames = {
  name: "without-frames",
  setup(build) {
    build.onLoad({ filter: /[\\/]diagnostics[\\/]frame\.ts$/ }, () => ({ contents: "export function frame() {}" }));
  },
};
