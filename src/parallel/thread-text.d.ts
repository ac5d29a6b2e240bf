/** The web build of thread.ts, as a string. The build writes this module. */
declare const text: string;
export default text;
