/** Names of tables and columns ignore case: two names are one if their keys are equal. */
export function nameKey(name: string): string {
  return name.toLowerCase();
}

/** Keeps the first use of each name. A repeat gets `_1`, `_2` and so on, until no other column has its name. */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set(names.map(nameKey));
  const lastSuffix = new Map<string, number>();
  return names.map((name) => {
    let suffix = lastSuffix.get(nameKey(name));
    if (suffix === undefined) {
      lastSuffix.set(nameKey(name), 0);
      return name;
    }
    do suffix++;
    while (taken.has(nameKey(`${name}_${suffix}`)));
    lastSuffix.set(nameKey(name), suffix);
    taken.add(nameKey(`${name}_${suffix}`));
    return `${name}_${suffix}`;
  });
}
