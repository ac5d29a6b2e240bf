// Turns measurements into the rows of the report.

const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

/** One side of a comparison, over its seeds. A figure that one run lacks is NaN. */
export function summarize(runs) {
  const all = (field) => runs.map((run) => run[field] ?? NaN);
  return {
    seconds: mean(all("seconds")),
    cpuSeconds: mean(all("cpuSeconds")),
    megabytes: Math.max(...all("megabytes")),
    cost: mean(all("cost")),
    bound: mean(all("bound")),
    stopped: runs.some((run) => run.stopped),
    infeasible: runs.some((run) => run.feasible === false),
  };
}

const digits = (value) => Number(value.toPrecision(3)).toLocaleString("en-US", { maximumFractionDigits: 6 });
const known = (value, format) => (Number.isFinite(value) ? format(value) : "–");
const time = ({ seconds, stopped }) =>
  `${stopped ? "stopped at " : ""}${seconds < 1 ? `${digits(1000 * seconds)} ms` : `${digits(seconds)} s`}`;
const pace = (speedup) => (speedup >= 1 ? `${digits(speedup)}× faster` : `${digits(1 / speedup)}× the time`);

function ratioText({ ours, peer }) {
  const speedup = peer.seconds / ours.seconds;
  if (ours.stopped) return "–";
  return `${peer.stopped ? (speedup >= 1 ? "at least " : "at most ") : ""}${pace(speedup)}`;
}

function costText({ ours, peer, sameProblem }) {
  const cost = known(ours.cost, (value) => Number(value.toPrecision(6)).toLocaleString("en-US"));
  if (ours.infeasible) return `${cost} (we broke a limit)`;
  if (!sameProblem || !Number.isFinite(ours.cost)) return cost;
  const above = (other) =>
    `${ours.cost < other * (1 - 5e-6) ? "−" : "+"}${Math.abs(100 * (ours.cost / other - 1)).toFixed(3)}%`;
  const notes = [
    peer.cost > 0 && `${above(peer.cost)}${peer.stopped ? " at its stop" : ""}`,
    peer.stopped && peer.bound > 0 && `${above(peer.bound)} on its bound`,
    peer.infeasible && "the peer broke a limit",
  ].filter(Boolean);
  return notes.length ? `${cost} (${notes.join("; ")})` : cost;
}

/** The cells of a comparison, or of a single figure if the row has a unit. */
export function cellsOf(row) {
  const { label, against, ours, peer, value, unit, error } = row;
  const failure = error && `failed: ${error.replace(/[|\s]+/g, " ")}`;
  if (unit) return [label, failure || known(value, () => `${digits(value)}${unit === "%" ? "" : " "}${unit}`)];
  if (failure) return [label, against, failure, ...Array(4).fill("–")];
  const memory = `${known(ours.megabytes, digits)} (${known(peer.megabytes, digits)})`;
  return [label, against, time(ours), time(peer), ratioText(row), costText(row), memory];
}
