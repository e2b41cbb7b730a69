import type { KeyPath } from "../ir/path.js";

/** Writes JSON data that stands at `key` in the config. Fails with `bad_output` for what it cannot carry. */
type Emitter = (value: unknown, key: KeyPath) => string;

const EMITTERS = {
  json: async (): Promise<Emitter> => (value) => `${JSON.stringify(value, null, 2)}\n`,
  yaml: async (): Promise<Emitter> => (await import("./yaml.js")).emitYaml,
  env: async (): Promise<Emitter> => (await import("./env.js")).emitEnv,
  shell: async (): Promise<Emitter> => (await import("./shell.js")).emitShell,
};

export type DataFormat = keyof typeof EMITTERS;

export const DATA_FORMATS = Object.keys(EMITTERS) as DataFormat[];

export async function emitData(format: DataFormat, value: unknown, key: KeyPath = []): Promise<string> {
  return (await EMITTERS[format]())(value, key);
}
