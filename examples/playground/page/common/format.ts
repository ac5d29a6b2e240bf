const formatter = (options: Intl.NumberFormatOptions): ((value: number) => string) =>
  new Intl.NumberFormat("en", options).format;

export const whole = formatter({ maximumFractionDigits: 0 });
export const percent = formatter({ style: "percent", maximumFractionDigits: 1 });
export const change = formatter({ style: "percent", maximumFractionDigits: 1, signDisplay: "always" });
export const precise = formatter({ maximumSignificantDigits: 7, useGrouping: false });

const short = formatter({ maximumSignificantDigits: 3 });
const inWords = formatter({ notation: "compact", compactDisplay: "long", maximumSignificantDigits: 4 });
const scientific = formatter({ notation: "scientific", maximumSignificantDigits: 4 });

export function amount(value: number): string {
  if (value >= 1e15 || (value > 0 && value < 1e-4)) return scientific(value);
  return (value >= 1e8 ? inWords : value >= 100 ? whole : short)(value);
}

export const counted = (count: number, noun: string): string => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

export const quoted = (text: string): string => `“${text.length > 40 ? `${text.slice(0, 39)}…` : text}”`;

export const listed = (items: readonly string[], most = 4): string =>
  new Intl.ListFormat("en").format(
    items.length > most + 1 ? [...items.slice(0, most), `${whole(items.length - most)} more`] : items,
  );
