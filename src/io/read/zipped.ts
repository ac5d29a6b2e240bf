import { list, refuse } from "../text";
import { Archive } from "./archive";
import type { Shape } from "./layout";
import type { Dialect, Source, Table } from "./table";

/** A workbook, or a shapefile with its companions. */
export async function readZipped(bytes: Uint8Array, source: Source, dialect: Dialect, shape: Shape): Promise<Table> {
  const archive = new Archive(bytes, source.name);
  if (archive.has("xl/workbook.bin") || archive.has("content.xml")) {
    refuse(`${source.name} is a workbook in another format than Excel's .xlsx. Save it as .xlsx or CSV.`);
  }
  if (archive.has("xl/workbook.xml")) return (await import("./workbook")).readWorkbook(archive, source, dialect, shape);
  // macOS adds a hidden twin of each file.
  const layers = archive.paths.filter((path) => /\.shp$/i.test(path) && !/(^|\/)\._/.test(path));
  if (layers.length > 0) return (await import("./shapefile")).readShapefile(archive, layers, source, dialect);
  return refuse(
    `${source.name} holds neither a workbook nor a shapefile, but ${list(archive.paths, 5) || "nothing"}. Unzip it.`,
  );
}
