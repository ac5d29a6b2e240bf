import { readChoice } from "../common/read";
import type { MetricFunction, MetricName } from "../common/types";
import { cosine } from "./cosine";
import { custom } from "./custom";
import { euclidean } from "./euclidean";
import { haversine } from "./haversine";
import { manhattan } from "./manhattan";
import type { Metric, MetricSpace } from "./metric";
import { precomputed } from "./precomputed";
import { ulam } from "./ulam";

const METRICS: Record<MetricName, Metric> = { euclidean, manhattan, cosine, haversine, ulam, precomputed };

export function readSpace(data: unknown, metric: unknown = "euclidean"): MetricSpace {
  if (typeof metric === "function") return custom(metric as MetricFunction<unknown>)(data);
  return METRICS[readChoice(metric, "metric", Object.keys(METRICS) as MetricName[])](data);
}
