"use client";
import * as kcorral from "kcorral";
import * as geo from "kcorral/geo";
import * as io from "kcorral/io";
import * as solvers from "kcorral/solvers";
import { useEffect } from "react";
import { readFiles, watched } from "../watched.js";

export default function Page() {
  useEffect(
    () =>
      void readFiles(io, geo)
        .then(() => watched(kcorral, solvers))
        .then(console.log),
    [],
  );
  return null;
}
