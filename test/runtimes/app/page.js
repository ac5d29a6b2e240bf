import * as kcorral from "kcorral";
import * as solvers from "kcorral/solvers";
import { watched } from "./watched.js";

watched(kcorral, solvers).then(console.log);
