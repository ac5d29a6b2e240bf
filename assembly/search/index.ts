export {
  auditAnnealer,
  clearWinner,
  createAnnealer,
  moveAnnealed,
  nextCapped,
  sweepSites,
  typicalSlack,
  widenPoint,
} from "./anneal";
export { createBackups, leaveOutCostliest, serveByNearest } from "./backups";
export { boxCost, boxTotal, centerOnBox, countBox, createBoxes, cutBox, dealBox, forkBoxes, shiftCut } from "./boxes";
export { createCenters, followBand, moveCenters, placeCenter, sumPoints, watchBand } from "./centers";
export { exchangePoints } from "./exchange";
export { createMembers, listMembers } from "./members";
export { memberCount, membersCost, nearSites } from "./recenter";
export {
  addToSampler,
  clearSampler,
  costWithSite,
  createSampler,
  drawPoint,
  relativeCost,
  weighByLabels,
} from "./sampler";
export {
  applySwap,
  createSwaps,
  estimateSwaps,
  nextSwap,
  prepareSwaps,
  refineRanks,
  swapHost,
  tightenSwap,
} from "./swaps";
