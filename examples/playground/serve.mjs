// Assembles the playground as static files in build/playground, and serves them on this machine.
import { createServer } from "node:http";
import { parseArgs } from "node:util";
import sirv from "sirv";
import { assemble } from "./site.mjs";

const { port } = parseArgs({ options: { port: { type: "string", default: "4173" } } }).values;

const server = createServer(sirv(await assemble(), { dev: true }));
server.on("error", (error) => {
  console.error(`Cannot serve on port ${port} (${error.code}). Try: npm run playground -- --port 0`);
  process.exitCode = 1;
});
server.listen(Number(port), "127.0.0.1", () => {
  console.log(`The playground is at http://127.0.0.1:${server.address().port}/`);
});
