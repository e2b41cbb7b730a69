import type { SecretProvider, SecretValue } from "../secrets/types.js";
import { lazyVaultClient } from "./vault-client/lazy.js";
import { checkedVaultOptions, type VaultProviderOptions } from "./vault-options.js";

export type OpenBaoProviderOptions = VaultProviderOptions;

/** `${OPENBAO:secret/data/app#password}`: OpenBao, set up by options, `BAO_*` variables, or else `VAULT_*` ones. */
export class OpenBaoProvider implements SecretProvider {
  readonly prefix: string = "OPENBAO";
  readonly #read: (path: string) => Promise<SecretValue>;

  constructor(options: OpenBaoProviderOptions = {}) {
    this.#read = lazyVaultClient("OpenBao", checkedVaultOptions("OpenBaoProvider", options));
  }

  fetch(path: string): Promise<SecretValue> {
    return this.#read(path);
  }
}
