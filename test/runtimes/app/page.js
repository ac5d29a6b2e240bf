import * as kcorral from "kcorral";
import * as geo from "kcorral/geo";
import * as io from "kcorral/io";
import * as solvers from "kcorral/solvers";
import { readFiles, watched } from "./watched.js";

readFiles(io, geo)
  .then(() => watched(kcorral, solvers))
  .then(console.log);
