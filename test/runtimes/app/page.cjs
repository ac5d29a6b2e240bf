/* eslint-disable @typescript-eslint/no-require-imports */
const kcorral = require("kcorral");
const solvers = require("kcorral/solvers");
const { fromGeoJSON } = require("kcorral/geo");
const { readTable } = require("kcorral/io");
const { watched } = require("./watched.js");

fromGeoJSON({ type: "Point", coordinates: [0, 0] });
readTable(new TextEncoder().encode("x,y\n1,2\n"))
  .then(() => watched(kcorral, solvers))
  .then(console.log);
