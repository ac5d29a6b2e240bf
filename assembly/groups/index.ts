export { writeBox } from "./box";
export { beginChains, createChains, runChains } from "./chains";
export { createLedger, loadTable } from "./ledger";
export { createOffers, listOffers } from "./offers";
export {
  adjustStretch,
  anchorPricing,
  createSharePricing,
  dualValue,
  estimatedValue,
  largestDrift,
  publishPrices,
  sweepRows,
  updateMultipliers,
} from "./pricing";
export { beginRepair, createRepair, runRepair } from "./repair";
export { beginSnap, createSnap, endSnap, runSnap } from "./snap";
