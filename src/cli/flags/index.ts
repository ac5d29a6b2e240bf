import { Command, Option } from "commander";
import { version } from "../../../package.json";
import type { ByName, MetricName, Options, PerLabel } from "../../common/types";
import type { Contiguity } from "../../geo/borders";
import * as parse from "./values";
import type { Dialect, Format } from "../../io/read/table";

type Bound = number | number[];

export interface KRange {
  min: number;
  max: number;
}

/** Flags that are library options as they stand. */
export const DIRECT = [
  ...["objective", "outliers", "outlierDistance", "maxRadius", "diversity", "minPerGroup", "maxPerGroup"],
  ...["effort", "seed", "timeLimit", "bound", "distances"],
] as const;

export interface Flags extends Dialect, Pick<Options, (typeof DIRECT)[number]> {
  k?: number | KRange;
  columns?: string[];
  exclude?: string[];
  standardize?: boolean;
  metric?: MetricName;
  skipIncomplete?: boolean;
  edges?: string;
  edgeColumns?: string[];
  directed?: boolean;
  pairs?: string;
  pairColumns?: string[];
  node?: string;
  size?: "equal";
  minSize?: Bound;
  maxSize?: Bound;
  sizeTolerance?: number;
  demands?: string;
  minLoad?: Bound | ByName<Bound>;
  maxLoad?: Bound | ByName<Bound>;
  loadTolerance?: number | PerLabel;
  mustLink?: string;
  cannotLink?: string;
  links?: string;
  linkIds?: string;
  pinned?: string;
  contiguous?: Contiguity;
  neighbors?: string;
  weights?: string;
  candidates?: string;
  capacity?: number | string;
  fixed?: string;
  initial?: string;
  assign?: string;
  categories?: string;
  categoryLimits?: PerLabel;
  faultTolerance?: number | string;
  groups?: string[];
  fairness?: number;
  minShare?: PerLabel;
  maxShare?: PerLabel;
  workers?: number;
  redis?: string;
  queue?: string;
  method?: "search" | "reduction";
  epsilon?: number;
  far?: "threshold" | "sample";
  maxInstances?: number;
  solver?: "search" | "exact" | "localSearch" | "sampling" | "centroids" | "ulam";
  output?: string;
  format?: Format;
  labelColumn?: string;
  centers?: string;
  territories?: string;
  plot?: string;
  json?: boolean;
  quiet?: boolean;
  config?: string;
}

export const flagOf = (key: string): string =>
  key === "k" ? "-k" : `--${key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;

/** Its spelling, its help, and its parser or its choices. */
type Flag = [string, string, (((text: string) => unknown) | string[])?];

const FLAGS: Record<string, Flag[]> = {
  "Clusters:": [
    [
      "-k <count>",
      "the number of clusters, or a range to choose from: 2-12; without it, the fewest that fit the limits, or the most under lower limits alone",
      parse.clusters,
    ],
    [
      "--outliers <most>",
      "rows that may be left out: 25, 1%, per group a=2,b=3, or fewest, to serve as many as the limits allow",
      parse.outliers,
    ],
    [
      "--outlier-distance <distance>",
      "a row may be left out, at what it would cost this far from a center",
      parse.number,
    ],
    ["--min-size <rows>", "rows per cluster: one number, or one for each as in 50,80,80", parse.numbers],
    ["--max-size <rows>", "likewise", parse.numbers],
    ["--size <rule>", "sizes that differ by at most one", ["equal"]],
    ["--size-tolerance <share>", "sizes within this much of the mean: 5%", parse.tolerance],
    ["--demands <columns>", "what each row adds to its cluster's load, or loads: kg,m3"],
    ["--min-load <load>", "load per cluster: one number, one for each, or by name as in kg=900,m3=8", parse.loads],
    ["--max-load <load>", "likewise", parse.loads],
    ["--load-tolerance <share>", "loads within this much of the mean: 5% or kg=5%,m3=10%", parse.tolerances],
    ["--max-radius <distance>", "the farthest a row may be from its center (km on the globe)", parse.number],
    ["--weights <column>", "multiplies each row's cost"],
    ["--objective <name>", "sum of squared distances, or of distances", ["means", "median"]],
  ],
  "Links:": [
    ["--must-link <column>", "rows with the same value share a cluster; an empty cell links nothing"],
    ["--cannot-link <column>", "no two rows with the same value share a cluster"],
    ["--links <file>", "pairs of rows, one a line: A7,B2,must or A7,C1,cannot"],
    ["--link-ids <column>", 'the column by which --links and --neighbors name rows; "row" for their numbers from 0'],
    ["--pinned <column>", "each row's cluster, numbered as in the output; empty or -1 leaves it free"],
  ],
  "Territories:": [
    [
      "--contiguous [rule]",
      "each cluster is in one piece; areas touch along a border (rook), or also at a corner (queen)",
      ["rook", "queen"],
    ],
    ["--neighbors <file>", "pairs of rows that touch, one a line: A7,B2; with --contiguous, beside those it finds"],
    ["--territories <file.geojson>", "write the outline of each cluster's areas, with its totals"],
  ],
  "Distances:": [
    [
      "--columns <names>",
      "the coordinates; by default longitude and latitude, or else all numeric columns",
      parse.names,
    ],
    ["--exclude <names>", "numeric columns that are not coordinates", parse.names],
    ["--standardize", "scale each column to mean 0 and standard deviation 1"],
    [
      "--metric <name>",
      "ulam reads rankings, precomputed a distance matrix",
      ["euclidean", "manhattan", "cosine", "haversine", "ulam", "precomputed"],
    ],
    ["--edges <file>", "cluster the nodes of a network by shortest paths; FILE, if given, lists the nodes"],
    ["--edge-columns <names>", "from,to,length", parse.names],
    ["--directed", "edges are one-way"],
    ["--pairs <file>", "a long table of origin, destination and cost; FILE, if given, lists the origins"],
    ["--pair-columns <names>", "origin,destination,cost", parse.names],
    ["--node <column>", "the column that names nodes, origins and destinations, or the columns of a matrix"],
  ],
  "Centers:": [
    ["--assign <centers>", "only assign rows to these centers: a file, or a list of candidates"],
    ["--candidates <file>", 'where centers may stand; "points" for the rows themselves'],
    [
      "--capacity <load>",
      "the most a center takes: a number, a column of the candidates, or kg=900,m3=COLUMN",
      parse.numberOrColumn,
    ],
    ["--fixed <centers>", "centers that must be used, given like --assign"],
    ["--initial <centers>", "starting centers, given like --assign; clusters keep their numbers"],
    ["--categories <column>", "a column of the candidates, for --category-limits"],
    ["--category-limits <pairs>", "the most centers of each category: north=2,south=1", parse.counts],
    ["--fault-tolerance <count>", "each row pays for this many centers: a number or a column", parse.numberOrColumn],
  ],
  "Groups:": [
    ["--groups <columns>", "each row's group; with several columns, groups are called COLUMN:VALUE", parse.names],
    ["--fairness <tolerance>", "keep each group's share of a cluster near its share of all rows", parse.number],
    ["--min-share <pairs>", "least share of every cluster: f=40%,m=40%", parse.shares],
    ["--max-share <pairs>", "greatest share", parse.shares],
    ["--diversity <l>", "no group is more than 1/l of a cluster", parse.number],
    ["--min-per-group <count>", "members of each group in every cluster: 5 or a=5,b=2", parse.countOrCounts],
    ["--max-per-group <count>", "likewise", parse.countOrCounts],
  ],
  "Search:": [
    ["--effort <level>", "how much work to do", ["fast", "standard", "thorough"]],
    ["--seed <number>", "the same seed gives the same result", parse.number],
    ["--time-limit <time>", "30s, 2m or milliseconds; Ctrl-C also returns the best result so far", parse.duration],
    ["--workers <count>", "search on this many threads, to the same result; Ctrl-C then keeps nothing", parse.workers],
    ["--redis <url>", "likewise, on the workers of a queue: redis://host:6379"],
    ["--queue <name>", 'the queue that those workers serve, by default "kcorral"'],
    ["--bound", "prove a lower bound and print the gap"],
    ["--method <name>", "reduction is the Jaiswal-Kumar algorithm, for few outliers", ["search", "reduction"]],
    ["--epsilon <number>", "the reduction's accuracy", parse.number],
    [
      "--solver <name>",
      "the reduction's outlier-free solver",
      ["search", "exact", "localSearch", "sampling", "centroids", "ulam"],
    ],
    ["--far <way>", "how the reduction finds far points", ["threshold", "sample"]],
    ["--max-instances <count>", "the most instances that the reduction solves", parse.number],
  ],
  "Reading:": [
    ["--config <file>", "a JSON file of library options and flags; flags given here win"],
    ["--skip-incomplete", "rows with missing or bad values get an empty cluster cell, and no error"],
    ["--delimiter <character>", "between cells; also tab or space", parse.delimiter],
    ["--decimal <mark>", "point or comma", parse.decimal],
    ["--encoding <name>", "such as windows-1250 or shift_jis"],
    ["--header", "the table starts with column names"],
    ["--no-header", "the table starts with data"],
    ["--sheet <name>", "the sheet of a workbook; by default the first with a table"],
    ["--layer <name>", "the object of a TopoJSON file, or the shapefile in an archive; by default the first"],
    ["--skip <lines>", "lines above the table", parse.count],
  ],
  "Output:": [
    ["-o, --output <file>", "write here and not to standard output; the extension picks the format"],
    ["--format <name>", "by default the input's", ["csv", "tsv", "json", "jsonl", "geojson", "xlsx"]],
    ["--label-column <name>", 'the name of the added column, by default "cluster"'],
    ["--distances", "add a column with each row's distance to its center, or an outlier's to the nearest"],
    ["--centers <file>", "write the centers"],
    ["--plot <file.svg>", "draw the clusters and their sizes, and for a range of k its figures"],
    ["--json", "print the result as JSON in place of the rows"],
    ["-q, --quiet", "no summary and no progress bar; notes on how the files were read remain"],
  ],
};

const EXAMPLES = `Examples:
  kcorral shops.csv -k 8 --max-size 500 --outliers 25 -o clustered.csv --plot map.svg
  kcorral pupils.csv -k 4 --size equal --columns maths,reading --standardize
  kcorral staff.csv -k 6 --groups gender --fairness 0.1
  kcorral orders.geojson --demands kg --max-load 1200 --centers depots.geojson
  kcorral orders.csv --demands kg,m3 --max-load kg=900,m3=8 --must-link customer
  kcorral zones.geojson -k 6 --contiguous --demands people --load-tolerance 5% --territories districts.geojson
  kcorral shops.csv -k 2-12 --plot choice.svg
  kcorral homes.csv --assign schools.csv --capacity seats
  kcorral times.csv --metric precomputed -k 5 --bound
  kcorral --edges roads.csv -k 3 --outliers 2 --method reduction --epsilon 0.2
`;

const FOOTER = `
Exit codes: 0 done, 1 no solution, 2 bad input.
To serve jobs from a queue, see kcorral worker --help.`;

/** Gives a bare `--contiguous` its default rule, so that it does not take a file name after it for one. */
export const withDefaultRule = (argv: readonly string[]): string[] =>
  argv.map((arg, at) => (arg === "--contiguous" && !/^(rook|queen)$/.test(argv[at + 1] ?? "") ? `${arg}=rook` : arg));

/** Help and flag errors are written by the command, which then throws a `CommanderError`. */
export function command(out: (text: string) => void, err: (text: string) => void): Command {
  const program = new Command("kcorral")
    .description("Clusters the rows of a table under limits, and adds a cluster column: -1 marks an outlier.")
    .argument(
      "[FILE...]",
      "CSV, TSV, Excel, JSON, JSON Lines, GeoJSON, TopoJSON, a zipped shapefile or .npy; standard input if left out or -; several .npy files are blocks",
    )
    .version(version)
    .addHelpText("before", EXAMPLES)
    .addHelpText("after", FOOTER)
    .configureOutput({ writeOut: out, writeErr: err, outputError: (text) => err(text.replace(/^error/, "kcorral")) })
    .exitOverride();
  for (const [group, flags] of Object.entries(FLAGS)) {
    for (const [spelling, help, values] of flags) {
      const option = new Option(spelling, help).helpGroup(group);
      program.addOption(Array.isArray(values) ? option.choices(values) : values ? option.argParser(values) : option);
    }
  }
  return program;
}
