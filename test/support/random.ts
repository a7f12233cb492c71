/** A seeded source of choices, so that a failure can be repeated. */
export function randomFrom(seed) {
  let state = ((Math.imul(seed, 2654435761) >>> 1) % 2147483646) + 1;
  const below = (limit) => (state = (state * 48271) % 2147483647) % limit;
  return Object.assign(below, { pick: (choices) => choices[below(choices.length)] });
}
