// Which sites a list needs, so that any center can give way to a listed one without breaking a rule.
import { upTo } from "../common/arrays";
import type { Steps } from "../common/steps";
import { allRows } from "../model/compile";
import type { Problem } from "../model/problem";
import type { Rule } from "../model/rule";
import { siteAt, siteCount } from "../model/sites";
import type { Budget } from "../bounds/budget";
import { extend } from "../rules/matroid";

/** A rule is its rows and its terms, and a row reads a center only for its capacity. */
function isProvidedFor({ traits, rows, terms }: Rule): boolean {
  if (traits.centersInterchangeable) return true;
  const names = Object.keys(terms);
  if (names.length === 0) return rows.some(({ capacity }) => capacity);
  return names.every((name) => name === "fixed" || name === "matroid");
}

/** Whether nothing tells sites apart but their capacities, a matroid, and fixed centers, which need no substitute. */
export const hasSubstitutes = ({ active }: Problem): boolean => active.every(isProvidedFor);

/**
 * The sites to list for a point: by distance from it, each that is not spanned by the listed ones that are as roomy.
 * Any k that may open together span everything, so without capacities and a matroid these are the k nearest.
 *
 * Take a center f of a solution, and not listed. The other k - 1 centers do not span f, so they do not span all of the
 * listed sites that do. One of those can replace f: it is as near to the point, as roomy, and independent of the others.
 */
export function* substitutesNear(problem: Problem, point: number, budget: Budget): Steps<number[]> {
  const { k, geometry, matroid } = problem;
  const capacities = allRows(problem).flatMap(({ capacity }) => (capacity ? [capacity] : []));
  const sites = upTo(siteCount(problem));
  const distances = Float64Array.from(sites, (site) => geometry.distance(point, siteAt(problem, site)));
  sites.sort((a, b) => distances[a] - distances[b] || a - b);
  budget.spend(100 * sites.length);

  const listed: number[] = [];
  for (const site of sites) {
    const roomy = listed.filter((other) => capacities.every((room) => room[other] >= room[site]));
    const basis = extend(matroid, [], roomy, k);
    if (basis.length === k && capacities.length === 0) break;
    if (extend(matroid, basis, [site], k).length > basis.length) listed.push(site);
    if (!budget.spend(200 + 20 * listed.length)) continue;
    yield;
    if (budget.exhausted) break;
  }
  return listed;
}
