// Runs a command with npm pointed at a registry of this process, then prints what was published there.
//
//   node registry.mjs COMMAND
//
// The registry takes only the token "secret", and fails the first upload of the package named "tsharden".
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

const packages = new Map();
let hasFailed = false;

async function answer(request) {
  const name = request.url.slice(1);
  if (request.method !== "PUT") return packages.has(name) ? [200, packages.get(name)] : [404, {}];
  const upload = await json(request);
  if (request.headers.authorization !== "Bearer secret") return [401, {}];
  if (packages.has(name)) return [403, {}];
  if (name === "tsharden" && !hasFailed) {
    hasFailed = true;
    return [400, {}];
  }
  packages.set(name, { name, versions: upload.versions, "dist-tags": upload["dist-tags"] });
  return [201, {}];
}

const server = createServer(async (request, response) => {
  const [status, body] = await answer(request);
  response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
});
await once(server.listen(0, "127.0.0.1"), "listening");
const env = {
  PATH: process.env.PATH,
  HOME: process.cwd(),
  npm_config_registry: `http://127.0.0.1:${server.address().port}/`,
  npm_config_update_notifier: "false",
};
const [code] = await once(spawn("bash", ["-c", process.argv[2]], { env, stdio: ["ignore", 2, 2] }), "exit");
server.close();
for (const { name, versions, "dist-tags": tags } of packages.values()) {
  for (const [tag, version] of Object.entries(tags)) console.log(name, tag, versions[version].repository?.url);
}
process.exitCode = code;
