import type { GetSecretValueCommandOutput, SecretsManagerClient } from "@aws-sdk/client-secrets-manager";
import { reasonOf } from "../../diagnostics/colony-error.js";
import { errorCode } from "../../files/system-error.js";
import type { AwsSecretsProviderOptions } from "../aws.js";
import { withDeadline } from "../deadline.js";
import { failToFetch } from "../failures.js";
import { explainAwsError } from "./errors.js";

type Sdk = typeof import("@aws-sdk/client-secrets-manager");

const DEFAULT_TIMEOUT = 30_000;
const ARN_REGION = /^arn:[\w-]+:secretsmanager:([a-z\d-]+):/;

async function loadSdk(): Promise<Sdk> {
  try {
    // A literal name, awaited inside `try`: a bundler takes the SDK if the app has it, and is silent if not.
    return await import("@aws-sdk/client-secrets-manager");
  } catch (caught) {
    return failToFetch(
      errorCode(caught)?.endsWith("MODULE_NOT_FOUND")
        ? "the AWS SDK is not installed"
        : `the AWS SDK cannot be loaded: ${reasonOf(caught)}`,
      "run `npm install @aws-sdk/client-secrets-manager`",
    );
  }
}

/** Binary data that is not UTF-8 comes as base64, which loses no byte. */
function secretText({ SecretString, SecretBinary }: GetSecretValueCommandOutput): string {
  if (typeof SecretString === "string") return SecretString;
  if (!SecretBinary) return failToFetch("the reply of AWS Secrets Manager holds no secret");
  const bytes = Buffer.from(SecretBinary);
  return Buffer.from(bytes.toString()).equals(bytes) ? bytes.toString() : bytes.toString("base64");
}

/** One provider's SDK clients: one for each region, since the service ignores the region in an ARN. */
export class AwsSession {
  private readonly clients = new Map<string | undefined, SecretsManagerClient>();

  constructor(private readonly options: AwsSecretsProviderOptions) {}

  async read(id: string): Promise<string> {
    const sdk = await loadSdk();
    const region = ARN_REGION.exec(id)?.[1] ?? (this.options.region || undefined);
    const reply = await withDeadline(
      "AWS Secrets Manager",
      this.options.timeout ?? DEFAULT_TIMEOUT,
      async (deadline) => {
        try {
          const command = new sdk.GetSecretValueCommand({ SecretId: id });
          return await this.clientFor(sdk, region).send(command, { abortSignal: deadline.signal });
        } catch (caught) {
          return explainAwsError(caught);
        }
      },
    );
    return secretText(reply);
  }

  close(): void {
    for (const client of this.clients.values()) client.destroy();
    this.clients.clear();
  }

  private clientFor(sdk: Sdk, region: string | undefined): SecretsManagerClient {
    if (this.options.client) return this.options.client as SecretsManagerClient;
    if (!this.clients.has(region)) this.clients.set(region, new sdk.SecretsManagerClient(region ? { region } : {}));
    return this.clients.get(region)!;
  }
}
