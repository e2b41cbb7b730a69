import { reasonOf } from "../../diagnostics/colony-error.js";
import { errorCode } from "../../files/system-error.js";
import { failNotFound, failToFetch } from "../failures.js";

interface SdkError {
  readonly name?: string;
  readonly $fault?: string;
  readonly $metadata?: { readonly httpStatusCode?: number };
}

const BAD_CREDENTIALS = ["rejected the credentials", "check or renew them, as with `aws sso login`"] as const;

// By name: the SDK has no class for several of these.
const KINDS = new Map<string, readonly [what: string, hint: string]>([
  ["AccessDeniedException", ["denied access", "allow `secretsmanager:GetSecretValue` on it, and check the region"]],
  [
    "DecryptionFailure",
    ["cannot decrypt the secret", "allow `kms:Decrypt` on its key, and check that the key is enabled"],
  ],
  ["InvalidRequestException", ["cannot serve the secret in its present state", "it may be scheduled for deletion"]],
  ["InvalidParameterException", ["rejected the secret's name", "give a name or a full ARN"]],
  ["ValidationException", ["rejected the secret's name", "give a name or a full ARN"]],
  ["ThrottlingException", ["throttled the request", "try again later, or raise `AWS_MAX_ATTEMPTS`"]],
  ["InternalServiceError", ["had an internal fault", "try again later"]],
  ["ExpiredTokenException", BAD_CREDENTIALS],
  ["UnrecognizedClientException", BAD_CREDENTIALS],
  ["InvalidSignatureException", BAD_CREDENTIALS],
]);

/** Throws an SDK error again in plain words. The original is left behind, since it holds the reply's body. */
export function explainAwsError(caught: unknown): never {
  const { name = "", $fault, $metadata } = (caught ?? {}) as SdkError;
  const message = reasonOf(caught);
  if (name === "ResourceNotFoundException") failNotFound("check the name, the region and the account");
  const kind = KINDS.get(name);
  if (kind || $fault) {
    const [what, hint] = kind ?? [`answered with status ${$metadata?.httpStatusCode}`];
    failToFetch(`AWS Secrets Manager ${what} (${name}: ${message})`, hint);
  }
  if (name === "CredentialsProviderError") {
    failToFetch(
      `no AWS credentials were found: ${message}`,
      "set `AWS_PROFILE`, or `AWS_ACCESS_KEY_ID` and `AWS_SECRET_ACCESS_KEY`",
    );
  }
  if (message === "Region is missing") {
    failToFetch("no AWS region is set", "set `AWS_REGION` or the provider's `region`, or name the secret by its ARN");
  }
  const endpointHint = "check the network, any proxy, and `AWS_ENDPOINT_URL`";
  const code = errorCode(caught);
  if (code) failToFetch(`the connection to AWS Secrets Manager failed (${code})`, endpointHint);
  // A parser's message quotes the reply.
  if ($metadata?.httpStatusCode || name === "SyntaxError") {
    const status = $metadata?.httpStatusCode ? ` (status ${$metadata.httpStatusCode})` : "";
    failToFetch(`the reply of AWS Secrets Manager is not the JSON expected${status}`, endpointHint);
  }
  return failToFetch(`the AWS SDK failed: ${message}`);
}
