/**
 * The decisions of a generator, recorded. Zero is always the simplest, so a failing case is shrunk by lowering and
 * deleting decisions and generating again, and every case tried is well formed.
 */
export class Choices {
  made = [];
  #next;

  constructor(next) {
    this.#next = next;
  }

  static from(random) {
    return new Choices((count) => random.below(count));
  }

  static replay(made) {
    let position = 0;
    return new Choices((count) => (made[position++] ?? 0) % count);
  }

  int(count) {
    this.made.push(this.#next(count));
    return this.made.at(-1);
  }

  chance(percent) {
    return this.int(100) >= 100 - percent;
  }

  pick(items) {
    return items[this.int(items.length)];
  }

  /** Runs one of several `[weight, make]`. */
  weighted(...options) {
    let left = this.int(options.reduce((total, [weight]) => total + weight, 0));
    for (const [weight, make] of options) {
      if (left < weight) return make();
      left -= weight;
    }
  }

  /** At least `least` things, and each further one with the given chance. */
  many(least, most, percent, make) {
    const items = [];
    while (items.length < least || (items.length < most && this.chance(percent))) items.push(make(items.length));
    return items;
  }
}

/** The simplest decisions found for which `generate` still gives a case that `fails`. */
export async function shrinkChoices(made, generate, fails, attempts = 1500) {
  let best = made;
  let size = generate(Choices.replay(best)).sql.length;
  let left = attempts;
  const attempt = async (candidate) => {
    const choices = Choices.replay(candidate);
    const simpler = generate(choices);
    if (simpler.sql.length >= size || left-- <= 0 || !(await fails(simpler))) return false;
    [best, size] = [choices.made, simpler.sql.length];
    return true;
  };
  for (let before = Infinity; size < before; ) {
    before = size;
    for (const length of [32, 16, 12, 8, 6, 5, 4, 3, 2, 1]) {
      for (let start = best.length - 1; start >= 0; start--) {
        if (start >= best.length || (await attempt(best.toSpliced(start, length, 0)))) continue;
        if (!(await attempt(best.toSpliced(start, length)))) await attempt([...best].fill(0, start, start + length));
      }
    }
  }
  return best;
}
