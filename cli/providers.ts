import type { SecretProvider } from "../src/secrets/types.js";

/** A provider that is loaded and built on its first fetch, since most commands fetch nothing. */
function onDemand(prefix: string, create: () => Promise<SecretProvider>): SecretProvider {
  let provider: Promise<SecretProvider> | undefined;
  const start = async (): Promise<SecretProvider> => {
    const created = await create();
    await created.validate?.();
    return created;
  };
  return { prefix, fetch: async (path) => (await (provider ??= start())).fetch(path) };
}

/** `FILE` is held to `root` where one is given. */
export function builtInProviders(root: string | undefined): SecretProvider[] {
  return [
    onDemand("AWS", async () => new (await import("../src/providers/aws.js")).AwsSecretsProvider()),
    onDemand("VAULT", async () => new (await import("../src/providers/vault.js")).VaultProvider()),
    onDemand("OPENBAO", async () => new (await import("../src/providers/openbao.js")).OpenBaoProvider()),
    onDemand("LOCAL", async () => new (await import("../src/providers/local.js")).LocalSecretsProvider()),
    onDemand("FILE", async () => new (await import("../src/providers/file.js")).FileSecretsProvider({ root })),
  ];
}
