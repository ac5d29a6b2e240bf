export { bandItems, bandTruncated, createBand, holdPoints, repriceItems } from "./band";
export { forkBand, forkRanks, forkScan, joinBand, joinScan } from "./forks";
export { arrangePoints, createLocales } from "./locales";
export { createRanks, rankPoints, typicalMargins, valueBelowTop } from "./ranks";
export { beginScan, scanPoints } from "./scan";
export { betweenCenters, nearestCenter, relabelItems } from "./rough";
export { createPricing } from "./pricing";
export { beginTransport, createTransport, runTransport, transportDual } from "./transport";
export { buildBridges, createBridges } from "./bridges";
