export type Format = (value: number | null) => string;

function orDash(format: (value: number) => string): Format {
  return (value) => (value === null ? '–' : format(value));
}

function rounded(value: number): string {
  return value.toLocaleString('en', { maximumFractionDigits: value < 10 ? 2 : value < 100 ? 1 : 0 });
}

export const count = orDash(rounded);
export const percent = orDash((share) => `${Math.floor(share * 1000) / 10}%`);
export const duration = orDash((ms) => (ms < 1000 ? `${rounded(ms)} ms` : `${rounded(ms / 1000)} s`));
