/** Rounds the length of a list up to one of four in each doubling, so that the server has few texts to prepare. */
export function paddedLength(count: number): number {
  const step = Math.max(4, 2 ** (Math.ceil(Math.log2(count)) - 3));
  return Math.ceil(count / step) * step;
}
