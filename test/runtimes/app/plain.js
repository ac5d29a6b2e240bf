import * as kcorral from "./node_modules/kcorral/dist/web/index.js";
import * as solvers from "./node_modules/kcorral/dist/web/solvers.js";
import { watched } from "./watched.js";

watched(kcorral, solvers).then((text) => (globalThis.document ? console.log(text) : postMessage(text)));
