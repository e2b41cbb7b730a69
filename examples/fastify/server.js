// One config, loaded at start-up for the environment that NODE_ENV names.
import { loadColony } from "colony-config";
import Fastify from "fastify";

const config = await loadColony({ entry: new URL("./config/app.colony", import.meta.url), dotenv: true });
const app = Fastify({ logger: config.log.enabled });

app.get("/health", async () => ({ status: "ok", logging: config.log.enabled }));

console.log(await app.listen(config.server));
