import { fail } from "../diagnostics/colony-error.js";
import type { SecretProvider } from "../secrets/types.js";
import type { AwsSession } from "./aws-client/session.js";
import { checkedOptions } from "./provider-options.js";

export interface AwsSecretsProviderOptions {
  /** For secrets given by name; an ARN has its own. Default: the SDK's, such as `AWS_REGION`. */
  region?: string | undefined;
  /** Milliseconds for one fetch, with its credentials and retries. Default: 30,000. */
  timeout?: number | undefined;
  /** A `SecretsManagerClient` of your own. It serves every secret, whatever the ARN's region. */
  client?: { send(command: unknown, options?: unknown): unknown } | undefined;
}

/** `${AWS:prod/db#password}`: AWS Secrets Manager, through `@aws-sdk/client-secrets-manager`. */
export class AwsSecretsProvider implements SecretProvider {
  readonly prefix: string = "AWS";
  readonly #options: AwsSecretsProviderOptions;
  #session: AwsSession | undefined;

  constructor(options: AwsSecretsProviderOptions = {}) {
    this.#options = checkedOptions("AwsSecretsProvider", options, {
      region: "text",
      timeout: "duration",
      client: "object",
    });
    if (options.client && typeof options.client.send !== "function") {
      fail("bad_option", "the option `client` of AwsSecretsProvider must be a SecretsManagerClient");
    }
  }

  async fetch(path: string): Promise<string> {
    const { AwsSession } = await import("./aws-client/session.js");
    return (this.#session ??= new AwsSession(this.#options)).read(path);
  }

  /** Closes the connections of the clients that this provider made. A later fetch makes new ones. */
  dispose(): void {
    this.#session?.close();
  }
}
