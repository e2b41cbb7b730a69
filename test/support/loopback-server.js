import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import { onTestFinished } from "vitest";
import { project } from "./project.js";

/** A throw-away self-signed certificate, as text and as files. */
export function certificate(altName = "IP:127.0.0.1") {
  const { dir, path } = project();
  const command = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2 -subj /CN=colony-test
    -addext subjectAltName=${altName} -keyout key.pem -out cert.pem`;
  execFileSync("openssl", command.split(/\s+/), { cwd: dir, stdio: "pipe" });
  const [keyFile, certFile] = [path("key.pem"), path("cert.pem")];
  return { keyFile, certFile, key: readFileSync(keyFile, "utf8"), cert: readFileSync(certFile, "utf8") };
}

/** Replies that no healthy server gives. */
export const faults = {
  hang: () => {},
  hangInBody: (response) => response.writeHead(200, { "content-length": 1000 }).write("{"),
  reset: (response) => response.destroy(),
  cutOff: (start) => (response) => {
    response.writeHead(200, { "content-length": start.length + 1000 }).write(start, () => response.destroy());
  },
  text: (status, body) => (response) => response.writeHead(status, { "content-type": "text/html" }).end(body),
};

export function json(status, body, headers = {}) {
  return (response) => {
    response.writeHead(status, { "content-type": "application/json", ...headers });
    response.end(typeof body === "string" ? body : JSON.stringify(body));
  };
}

/**
 * A server on 127.0.0.1 that lasts for one test. `answer(request)` gives a function that writes the reply.
 * `next(...replies)` takes the place of the next few answers, and `always(reply)` of all.
 */
export async function loopbackServer(answer, tls) {
  const requests = [];
  const queued = [];
  let fixed;
  const listener = async (incoming, response) => {
    const request = { method: incoming.method, url: incoming.url, headers: incoming.headers };
    requests.push(request);
    request.body = JSON.parse((await text(incoming)) || "null");
    (queued.shift() ?? fixed ?? (await answer(request)))(response);
  };
  const server = tls ? https.createServer(tls, listener) : http.createServer(listener);
  // An idle connection stays open, so that a client which waits for it is seen to hang.
  server.keepAliveTimeout = 0;
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  return {
    url: `${tls ? "https" : "http"}://127.0.0.1:${server.address().port}`,
    requests,
    next: (...replies) => queued.push(...replies),
    always: (reply) => (fixed = reply),
  };
}
