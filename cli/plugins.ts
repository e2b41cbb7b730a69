import { resolve } from "node:path";
import { fail, problemsOf, reasonOf } from "../src/diagnostics/colony-error.js";
import { checkOptions, RESOLVE_OPTIONS } from "../src/runtime/options.js";
import type { Settings } from "../src/runtime/settings.js";
import type { SecretProvider } from "../src/secrets/types.js";

interface Plugin extends Pick<Settings, "loaders" | "schema"> {
  readonly providers?: readonly SecretProvider[] | undefined;
}

const HINT = "a plugin is a module that exports `providers`, `loaders` or `schema`";

async function loadPlugin(path: string): Promise<Plugin> {
  const { pathToFileURL } = await import("node:url");
  let exported: Plugin & { default?: Plugin };
  try {
    exported = (await import(pathToFileURL(resolve(path)).href)) as typeof exported;
  } catch (caught) {
    const isMissing = (caught as { url?: string } | undefined)?.url === pathToFileURL(resolve(path)).href;
    return fail(
      "bad_plugin",
      `cannot load \`${path}\`: ${isMissing ? "there is no such file" : reasonOf(caught)}`,
      undefined,
      HINT,
    );
  }
  const { providers, loaders, schema } = { ...exported.default, ...exported };
  if (!providers && !loaders && !schema)
    fail("bad_plugin", `\`${path}\` exports nothing that Colony uses`, undefined, HINT);
  try {
    checkOptions({ loaders, schema, secrets: { providers } }, RESOLVE_OPTIONS);
  } catch (caught) {
    fail(
      "bad_plugin",
      `\`${path}\`: ${problemsOf(caught)[0]!.message.replace(/^the option `(secrets\.)?/, "the export `")}`,
      undefined,
      HINT,
    );
  }
  return { providers, loaders, schema };
}

/** A later plugin wins over an earlier one. */
export async function loadPlugins(paths: readonly string[]): Promise<Plugin> {
  const plugins: Plugin[] = [];
  for (const path of paths) plugins.push(await loadPlugin(path));
  return {
    providers: plugins.flatMap((plugin) => plugin.providers ?? []),
    loaders: Object.assign({}, ...plugins.map((plugin) => plugin.loaders)) as Plugin["loaders"],
    schema: plugins.findLast((plugin) => plugin.schema)?.schema,
  };
}
