import type { SecretValue } from "../../secrets/types.js";
import { withDeadline, type Deadline } from "../deadline.js";
import type { VaultProviderOptions } from "../vault-options.js";
import { apiUrl, parseSecretPath } from "./api-path.js";
import { send } from "./http.js";
import { logIn, type Login } from "./login.js";
import { secretIn } from "./reply.js";
import { resolveSettings, type Product, type Settings } from "./settings.js";

/** Reads secrets from Vault or OpenBao, which speak the same protocol. */
export class VaultClient {
  private login: Login | undefined;
  private pendingLogin: Promise<Login> | undefined;

  constructor(
    private readonly product: Product,
    private readonly options: VaultProviderOptions,
  ) {}

  async read(text: string): Promise<SecretValue> {
    const path = parseSecretPath(text);
    const settings = resolveSettings(this.product, this.options);
    const url = apiUrl(settings.address, path.segments, path.version);

    return withDeadline(`${this.product} at ${url.origin}`, settings.timeout, async (deadline) => {
      const earlier = this.login;
      let login = await this.currentLogin(settings, deadline);
      let response = await send(settings, { url, token: login?.token ?? settings.token }, deadline);
      if (response.status === 403 && earlier && login === earlier) {
        // The token may have been revoked since an earlier fetch. If no new one can be had, the denial stands.
        login = await this.currentLogin(settings, deadline, earlier).catch(() => earlier);
        if (login !== earlier) response = await send(settings, { url, token: login?.token }, deadline);
      }
      const secret = secretIn(response, path, settings, login?.token ?? settings.token);
      // A lease ends with the token that took it.
      const tokenLife = login && response.body?.lease_id ? login.usableUntil - Date.now() : Infinity;
      return { ...secret, ttl: Math.min(secret.ttl ?? Infinity, tokenLife) };
    });
  }

  /** Fetches share one login, since a secret id may have few uses. */
  private async currentLogin(settings: Settings, deadline: Deadline, refused?: Login): Promise<Login | undefined> {
    const { auth } = this.options;
    if (!auth) return undefined;
    if (this.login && this.login !== refused && Date.now() < this.login.usableUntil) return this.login;
    return (this.pendingLogin ??= logIn(settings, auth, deadline)
      .then((login) => (this.login = login))
      .finally(() => (this.pendingLogin = undefined)));
  }
}
