/** A refusal that is already in the page's own words. */
export class Complaint extends Error {}
