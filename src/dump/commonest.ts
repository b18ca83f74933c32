/** The value with the most weight; of equals, the first to get there. */
export function commonest<T>(values: readonly T[], weightOf: (index: number) => number = () => 1): T | undefined {
  const weights = new Map<T, number>();
  let [best, most]: [T | undefined, number] = [undefined, 0];
  values.forEach((value, i) => {
    const weight = (weights.get(value) ?? 0) + weightOf(i);
    weights.set(value, weight);
    if (weight > most) [best, most] = [value, weight];
  });
  return best;
}
