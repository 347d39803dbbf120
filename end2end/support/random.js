/** The same choices for the same seed. */
export function seeded(seed) {
  const below = (count) => (seed = (seed * 48271) % 2147483647) % count;
  return {
    below,
    pick: (items) => items[below(items.length)],
    /** From none to `most` of what `make` makes. */
    some: (most, make) => Array.from({ length: below(most + 1) }, make),
  };
}
