import { fail } from "../diagnostics/colony-error.js";
import { checkedOptions } from "./provider-options.js";

export interface VaultAppRoleAuth {
  method: "approle";
  roleId: string | undefined;
  /** Left out for a role that needs none. */
  secretId?: string | undefined;
  /** Where the auth method is mounted. Default: `approle`. */
  mount?: string | undefined;
}

export interface VaultKubernetesAuth {
  method: "kubernetes";
  role: string | undefined;
  /** The service account's token file, read at each login. Default: where Kubernetes mounts it. */
  jwtPath?: string | undefined;
  /** Where the auth method is mounted. Default: `kubernetes`. */
  mount?: string | undefined;
}

/** Each default is a variable: `VAULT_ADDR` and so on for Vault, and for OpenBao `BAO_ADDR` before it. */
export interface VaultProviderOptions {
  addr?: string | undefined;
  /** Default: the `TOKEN` variable, else the file `~/.vault-token`. */
  token?: string | undefined;
  namespace?: string | undefined;
  /** Milliseconds for one fetch, with its login and retries. Default: the `CLIENT_TIMEOUT` variable, else 60,000. */
  timeout?: number | undefined;
  /** Logs in for a token, and ignores the variable and the file. */
  auth?: VaultAppRoleAuth | VaultKubernetesAuth | undefined;
}

export function checkedVaultOptions(owner: string, given: VaultProviderOptions): VaultProviderOptions {
  const options = checkedOptions(owner, given, {
    addr: "text",
    token: "text",
    namespace: "text",
    timeout: "duration",
    auth: "object",
  });
  const { auth } = options;
  if (!auth) return options;
  if (options.token) fail("bad_option", `${owner} takes \`token\` or \`auth\`, not both`);
  const common = { method: "text", mount: "text" } as const;
  const name = `${owner}'s \`auth\``;
  if (auth.method === "approle") {
    return { ...options, auth: checkedOptions(name, auth, { ...common, roleId: "text", secretId: "text" }) };
  }
  if (auth.method === "kubernetes") {
    return { ...options, auth: checkedOptions(name, auth, { ...common, role: "text", jwtPath: "text" }) };
  }
  return fail("bad_option", `the option \`auth.method\` of ${owner} must be "approle" or "kubernetes"`);
}
