// The readers' messages name the command's flags. Here they come to name the options of `readTable`.
const PHRASES: [RegExp, string][] = [
  [/ with --columns|--columns and |, or name other --columns/g, ""],
  [/--decimal point or --decimal comma/g, "--decimal"],
  [/Say --header or --no-header/g, "Say which with --header"],
  [/--(encoding|delimiter|decimal|header|skip|sheet|layer)\b/g, "the option $1"],
  [/(^|\. )the (?=option|file)/g, "$1The "],
];

const reworded = (text: string): string => PHRASES.reduce((all, [from, to]) => all.replace(from, to), text);

/** What stands in quotes is the user's, and stays. */
export const inOptionTerms = (message: string): string =>
  message.replace(/("[^"]*")|[^"]+/g, (part, quoted?: string) => quoted ?? reworded(part));
