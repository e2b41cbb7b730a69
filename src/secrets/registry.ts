import { fail } from "../diagnostics/colony-error.js";
import type { SecretProvider } from "./types.js";

const REGISTRY = Symbol.for("colony.secretProviders");

/** By upper-case prefix. It lives on `globalThis` so that the ESM, CommonJS and runtime builds share it. */
export function registeredProviders(): Map<string, SecretProvider> {
  return ((globalThis as { [REGISTRY]?: Map<string, SecretProvider> })[REGISTRY] ??= new Map());
}

/** The upper-case prefix of a provider, which is checked on the way. */
export function prefixOf(provider: SecretProvider): string {
  const prefix = (provider as SecretProvider | undefined)?.prefix;
  if (typeof prefix !== "string" || !/^[a-z][\w-]*$/i.test(prefix) || typeof provider.fetch !== "function") {
    fail("bad_option", "a secret provider needs a one-word `prefix`, such as `AWS`, and a `fetch` function");
  }
  if (/^(?:env|var)$/i.test(prefix)) fail("bad_option", `a secret provider cannot take the prefix \`${prefix}\``);
  return prefix.toUpperCase();
}

/** Makes a provider available to every load, in place of any that had its prefix. */
export function registerSecretProvider(provider: SecretProvider): void {
  const prefix = prefixOf(provider);
  if (registeredProviders().get(prefix) !== provider) unregisterSecretProvider(prefix);
  registeredProviders().set(prefix, provider);
}

/** Removes and disposes of a provider. Returns whether there was one. */
export function unregisterSecretProvider(prefix: string): boolean {
  const key = String(prefix).toUpperCase();
  const provider = registeredProviders().get(key);
  // No caller waits for this, so a failure must not become an unhandled rejection.
  (async () => provider?.dispose?.())().catch(() => {});
  return registeredProviders().delete(key);
}

/** Removes and disposes of every registered provider. */
export function clearSecretProviders(): void {
  for (const prefix of registeredProviders().keys()) unregisterSecretProvider(prefix);
}
