import { fail } from "../diagnostics/colony-error.js";
import type { Rule } from "../ir/program.js";
import type { Inputs } from "../ir/resolved.js";
import type { SecretProvider } from "../secrets/types.js";
import type { ProgramLoadOptions, UntypedContext } from "./types.js";

type Options = ProgramLoadOptions<UntypedContext>;

/** What a program's surroundings add to every load. A compiled module has none of it. */
export interface Host {
  readonly readDotenv?: (files: true | string | readonly string[]) => Readonly<Record<string, string>>;
  /** Used where neither the load nor the registry has the prefix. */
  readonly providers?: readonly SecretProvider[];
  /** From compile time. A load can narrow it, never widen it. */
  readonly sandbox?: ProgramLoadOptions["sandbox"];
}

/** The options of one load, checked, with what only Colony's own callers can ask for. */
export interface Settings extends Omit<Options, "env" | "dotenv" | "dotenvOverride"> {
  readonly host: Host;
  /** Reads a variable, whatever the sandbox says. */
  readonly readEnv: (name: string) => string | undefined;
  /** Secrets are not fetched, loaders not run, and both are left `Deferred`. */
  readonly withholdSecrets?: boolean;
  /** A secret's placeholder must not be left in the result. */
  readonly needsProviders?: boolean;
  /** Overrides of single keys, applied after all others. */
  readonly assignments?: readonly Pick<Rule, "key" | "value" | "at">[];
  readonly observe?: Inputs["observe"];
}

/** Skips what objects inherit, such as `constructor`. */
export function stringIn(record: object | undefined, name: string): string | undefined {
  const value = (record as Record<string, unknown> | undefined)?.[name];
  return typeof value === "string"
    ? value
    : typeof value === "number" || typeof value === "boolean"
      ? String(value)
      : undefined;
}

/** Shared, so that a request with no options makes no closure. */
const readProcessEnv = (name: string): string | undefined => stringIn(globalThis.process?.env, name);

function envReader(
  { env = globalThis.process?.env, dotenv, dotenvOverride }: Options,
  host: Host,
): Settings["readEnv"] {
  if (!dotenv) return (name) => stringIn(env, name);
  if (!host.readDotenv) {
    const message = "a compiled module reads no file, so it cannot take `dotenv`";
    fail("bad_option", message, undefined, "pass the variables as `env`");
  }
  const files = host.readDotenv(dotenv);
  const [first, second] = dotenvOverride ? [files, env] : [env, files];
  return (name) => stringIn(first, name) ?? stringIn(second, name);
}

/** It runs for each request, and a spread would cost more than the rest of `resolve`. */
export function settingsFrom(options: Options, host: Host, ctx = options.ctx, needsProviders = false): Settings {
  return {
    ctx,
    host,
    needsProviders,
    readEnv: options.env || options.dotenv ? envReader(options, host) : readProcessEnv,
    vars: options.vars,
    overrides: options.overrides,
    loaders: options.loaders,
    schema: options.schema,
    strict: options.strict,
    onWarning: options.onWarning,
    warnOnSkippedIncludes: options.warnOnSkippedIncludes,
    sandbox: options.sandbox,
    secrets: options.secrets,
  };
}
