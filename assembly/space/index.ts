export {
  computeColumn,
  createColumns,
  hasColumn,
  homeSite,
  openSite,
  resetColumns,
  swapColumnEntries,
  transposeRows,
} from "./columns";
export { forkMirror, forkSpace } from "./forks";
export * from "./load";
export { createMirror, reflect } from "./mirror";
export { allCosts, pointCosts, totalCost } from "./space";
export { copyLabels, findPlaces } from "./copies";
