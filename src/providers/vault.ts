import type { SecretProvider, SecretValue } from "../secrets/types.js";
import { lazyVaultClient } from "./vault-client/lazy.js";
import { checkedVaultOptions, type VaultProviderOptions } from "./vault-options.js";

export type { VaultProviderOptions };

/** `${VAULT:secret/data/app#password}`: HashiCorp Vault, set up by options or `VAULT_*` variables. */
export class VaultProvider implements SecretProvider {
  readonly prefix: string = "VAULT";
  readonly #read: (path: string) => Promise<SecretValue>;

  constructor(options: VaultProviderOptions = {}) {
    this.#read = lazyVaultClient("Vault", checkedVaultOptions("VaultProvider", options));
  }

  fetch(path: string): Promise<SecretValue> {
    return this.#read(path);
  }
}
