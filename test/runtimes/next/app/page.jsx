"use client";
import * as kcorral from "kcorral";
import * as solvers from "kcorral/solvers";
import { useEffect } from "react";
import { watched } from "../watched.js";

export default function Page() {
  useEffect(() => void watched(kcorral, solvers).then(console.log), []);
  return null;
}
