/* eslint-disable @typescript-eslint/no-require-imports */
const kcorral = require("kcorral");
const solvers = require("kcorral/solvers");
const geo = require("kcorral/geo");
const io = require("kcorral/io");
const { readFiles, watched } = require("./watched.js");

readFiles(io, geo)
  .then(() => watched(kcorral, solvers))
  .then(console.log);
