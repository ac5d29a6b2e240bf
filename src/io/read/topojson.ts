import { feature } from "topojson-client";
import { featuresOf, isProjected } from "../../geo/geometry";
import { figure, refuse } from "../text";
import { featureTable } from "./features";
import { chooseLayer } from "./layers";
import { MOST_POSITIONS } from "./limits";
import type { Dialect, Source, Table } from "./table";

type Topology = Parameters<typeof feature>[0] & { crs?: unknown };

/** One of a topology's objects, as GeoJSON features. */
export async function readTopology(source: Source, dialect: Dialect, json: unknown): Promise<Table> {
  const topology = json as Topology;
  const names = Object.keys(topology.objects ?? {});
  const object = topology.objects[names[chooseLayer(source, names, dialect.layer)]];

  /** A small file may use a long arc many times. */
  function positionsIn(value: unknown): number {
    if (Array.isArray(value)) return value.reduce((sum: number, item) => sum + positionsIn(item), 0);
    if (typeof value === "object") return value ? positionsIn(Object(value).arcs ?? Object(value).geometries ?? []) : 0;
    const arc = topology.arcs?.[Number(value) < 0 ? ~Number(value) : Number(value)];
    return arc?.length ?? refuse(`${source.name} is not valid TopoJSON: it uses arc ${value}, which it does not have.`);
  }
  if (positionsIn(object) > MOST_POSITIONS) {
    refuse(`${source.name} is past the limit of ${figure(MOST_POSITIONS)} positions. Simplify it.`, "too-large");
  }
  let features;
  try {
    features = featuresOf(feature(topology, object));
  } catch {
    refuse(`${source.name} is not valid TopoJSON: the arcs of a geometry are not nested as its type needs.`);
  }
  const { crs } = topology;
  const system = { projected: isProjected(crs) || undefined, crs: JSON.stringify(crs) };
  return { ...(await featureTable(source, dialect, features, system)), layers: names };
}
