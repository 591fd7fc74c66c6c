/** An endless, fixed sequence of changes to a store, and the state after each. */
import { random } from '../support/model.js';
import { contentsOf, randomFactorisation } from './samples.js';

const NAMES = ['a', 'b', 'c'];
const VERSIONS = 8;
const versions = [];

function versionOf(version) {
  if (versions[version] === undefined) {
    const named = randomFactorisation(100 + version, 10 + 20 * version);
    versions[version] = { named, contents: contentsOf(named) };
  }
  return versions[version];
}

export function versionContents(version) {
  return versionOf(version).contents;
}

/** A null version is a drop. */
export function changeOf(step) {
  const rng = random(step);
  return { step, name: rng.pick(NAMES), version: rng() < 0.3 ? null : rng.below(VERSIONS) };
}

export async function applyChange(store, { step, name, version }) {
  if (version !== null) await store.write(name, versionOf(version).named, { step, version }, { replace: true });
  else if (store.entries().some((entry) => entry.name === name)) await store.drop(name);
}

/** The metadata under each name, after the changes from `first` up to `end`. */
export function stateAfter(first, end) {
  const state = {};
  for (let step = first; step < end; step++) {
    const { name, version } = changeOf(step);
    if (version === null) delete state[name];
    else state[name] = { step, version };
  }
  return state;
}
