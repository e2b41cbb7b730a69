import { mkdirSync } from "node:fs";
import { dirname, isAbsolute, join } from "node:path";
import { isPlainObject } from "../data/plain.js";
import { fail } from "../diagnostics/colony-error.js";
import { withFileLock } from "../files/lock.js";
import { nodeFileSystem } from "../files/node-file-system.js";
import { readTarget } from "../files/read-text.js";
import { isMissing, linkFollower } from "../files/real-path.js";
import { systemReason } from "../files/system-error.js";
import { failToWrite, writeFileAtomic } from "../files/write-file.js";
import { displayPath } from "../source/display-path.js";
import { MAX_FILE_SIZE } from "../source/limits.js";

/** Values by the path in `${LOCAL:project/scope/key}`, which the store treats as opaque. */
export type LocalSecrets = Map<string, string>;

interface StoreFile {
  readonly version: number;
  readonly secrets: Readonly<Record<string, string>>;
}

const VERSION = 1;

/** `colony/secrets.json` in the user's config folder. */
export function defaultLocalStorePath(): string {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  // The XDG specification says to ignore a relative path.
  const named = [XDG_CONFIG_HOME, process.platform === "win32" && APPDATA].find((path) => path && isAbsolute(path));
  const folder = named || join((require("node:os") as typeof import("node:os")).homedir(), ".config");
  return join(folder, "colony", "secrets.json");
}

/** A store that does not exist is empty. One that cannot be understood is the error `bad_secret_store`. */
export function readLocalStore(path: string = defaultLocalStorePath()): LocalSecrets {
  return new Map(Object.entries(readStoreFile(path).secrets));
}

/**
 * Lets `change` edit the secrets under the store's lock, saves them if they differ, and gives what it returned.
 * Nothing is saved if `change` throws, or the store is damaged.
 */
export async function updateLocalStore<T>(
  change: (secrets: LocalSecrets) => T | Promise<T>,
  path: string = defaultLocalStorePath(),
): Promise<T> {
  try {
    // Before the lock does so, with a mode that lets others in.
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  } catch (caught) {
    failToWrite(path, systemReason(caught));
  }
  return withFileLock(path, async () => {
    const before = readStoreFile(path);
    const secrets = new Map(Object.entries(before.secrets));
    const result = await change(secrets);
    const text = storeText({ ...before, secrets: Object.fromEntries(secrets) });
    if (Buffer.byteLength(text) > MAX_FILE_SIZE) failToWrite(path, `it would be over ${MAX_FILE_SIZE} bytes`);
    if (text !== storeText(before)) writeFileAtomic(path, text, { mode: 0o600 });
    return result;
  });
}

function storeText(store: StoreFile): string {
  return `${JSON.stringify(store, null, 2)}\n`;
}

function readStoreFile(path: string): StoreFile {
  const target = linkFollower(nodeFileSystem)(path);
  if (isMissing(target)) return { version: VERSION, secrets: {} };
  const refuse = (fault: string, hint = "mend the file, or move it aside to start an empty store"): never =>
    fail("bad_secret_store", `the local secret store \`${displayPath(path)}\` ${fault}`, undefined, hint);

  const store = parseStore(readTarget(target).text);
  if (!isPlainObject(store)) return refuse("is damaged: it is not a JSON object");
  if (typeof store.version !== "number") refuse("is damaged: it has no `version`");
  if (store.version !== VERSION) refuse(`has version ${store.version}, not ${VERSION}`, "upgrade colony-config");
  if (!isPlainObject(store.secrets) || Object.values(store.secrets).some((value) => typeof value !== "string")) {
    refuse("is damaged: `secrets` must be an object of strings");
  }
  return store as unknown as StoreFile;
}

function parseStore(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The parser's message would quote the file.
    return undefined;
  }
}
