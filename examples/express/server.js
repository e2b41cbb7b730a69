// One program, compiled at start-up, gives each request its tenant's config.
import { compileColony } from "colony-config";
import express from "express";

const program = await compileColony({ entry: new URL("./config/app.colony", import.meta.url) });
const app = express();

app.get("/:tenant/greeting", (request, response) => {
  const config = program.resolve({ tenant: request.params.tenant });
  response.json({ greeting: config.greeting });
});

const { host, port } = program.resolve().server;
const server = app.listen(port, host, () => console.log(`http://${host}:${server.address().port}`));
