import { json, loopbackServer } from "./loopback-server.js";
import { project } from "./project.js";

const CONTENT_TYPE = { "content-type": "application/x-amz-json-1.1" };

export function awsError(name, status = 400, message = "refused") {
  return json(status, { __type: name, Message: message }, CONTENT_TYPE);
}

export function arnOf(region, name) {
  return `arn:aws:secretsmanager:${region}:123456789012:secret:${name}-AbCdEf`;
}

/**
 * Secrets Manager's `GetSecretValue`, for `{ region: { name: string | Buffer } }`.
 * Like the service, it looks in the region that a request is signed for, whatever its ARN says.
 * `env` points the SDK at it and away from everything else.
 */
export async function awsServer(regions) {
  const server = await loopbackServer((request) => {
    const { method, headers, body } = request;
    request.region = /^AWS4-HMAC-SHA256 Credential=[^/]+\/\d+\/([^/]+)\/secretsmanager\//.exec(
      headers.authorization,
    )?.[1];
    if (!request.region) return awsError("UnrecognizedClientException");
    const isGet = method === "POST" && headers["x-amz-target"] === "secretsmanager.GetSecretValue";
    if (!isGet || headers["content-type"] !== CONTENT_TYPE["content-type"])
      return awsError("UnknownOperationException");

    const secrets = regions[request.region] ?? {};
    const Name = Object.keys(secrets).find((name) => [name, arnOf(request.region, name)].includes(body.SecretId));
    if (!Name) return awsError("ResourceNotFoundException", 400, "Secrets Manager can't find the specified secret.");
    const value = secrets[Name];
    const secret = Buffer.isBuffer(value) ? { SecretBinary: value.toString("base64") } : { SecretString: value };
    const version = { VersionId: "v1", VersionStages: ["AWSCURRENT"], CreatedDate: 1_700_000_000 };
    return json(200, { ARN: arnOf(request.region, Name), Name, ...version, ...secret }, CONTENT_TYPE);
  });
  const empty = project({ empty: "" }).path("empty");
  const env = {
    AWS_ENDPOINT_URL: server.url,
    AWS_EC2_METADATA_DISABLED: "true",
    AWS_REGION: "us-east-1",
    AWS_ACCESS_KEY_ID: "test-key-id",
    AWS_SECRET_ACCESS_KEY: "test-access-key",
    AWS_CONFIG_FILE: empty,
    AWS_SHARED_CREDENTIALS_FILE: empty,
  };
  return { ...server, env };
}
