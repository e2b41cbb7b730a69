import type { SecretValue } from "../../secrets/types.js";
import type { VaultProviderOptions } from "../vault-options.js";
import type { VaultClient } from "./client.js";
import type { Product } from "./settings.js";

/** Reads through a client that is loaded at the first read, to keep it off the start-up path. */
export function lazyVaultClient(
  product: Product,
  options: VaultProviderOptions,
): (path: string) => Promise<SecretValue> {
  let client: VaultClient | undefined;
  return async (path) => {
    const { VaultClient } = await import("./client.js");
    return (client ??= new VaultClient(product, options)).read(path);
  };
}
