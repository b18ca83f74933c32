/** The trait that most of the items have, by weight; of equals, the first to get there. */
export function commonest<Item, Trait>(
  items: readonly Item[],
  traitOf: (item: Item) => Trait,
  weightOf: (item: Item) => number = () => 1,
): Trait | undefined {
  const weights = new Map<Trait, number>();
  let best: Trait | undefined;
  let most = 0;
  for (const item of items) {
    const trait = traitOf(item);
    const weight = (weights.get(trait) ?? 0) + weightOf(item);
    weights.set(trait, weight);
    if (weight > most) [best, most] = [trait, weight];
  }
  return best;
}
