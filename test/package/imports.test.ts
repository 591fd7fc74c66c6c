import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/scratch.js';

/** Each may import only from itself and from those after it. */
const LAYERS = [
  'bench/',
  'cli/',
  'formats/',
  'src/index.ts',
  'src/algebra.ts',
  'src/execution/',
  'src/sql/',
  'src/optimiser/',
  'src/compiler/',
  'src/operators/',
  'src/storage/',
  'src/factorisation/',
  'src/ftree/',
  'src/expressions/',
  'src/values/',
  'src/errors/',
];

const IMPORT = /^(?:import|export)\s[^;']*?from '([^']+)'|^import '([^']+)'|\bimport\(\s*'([^']+)'/gm;

const files = ['bench', 'cli', 'formats', 'src']
  .flatMap((folder) => readdirSync(join(root, folder), { recursive: true }).map((name) => `${folder}/${name}`))
  .map((path) => path.replaceAll('\\', '/'))
  .filter((path) => path.endsWith('.ts'));

/** Type-only and lazy imports count too. */
function specifiersOf(file) {
  return [...readFileSync(join(root, file), 'utf8').matchAll(IMPORT)].map((match) => match.slice(1).find(Boolean));
}

const graph = new Map(
  files.map((file) => [
    file,
    specifiersOf(file)
      .filter((specifier) => specifier.startsWith('.') && specifier.endsWith('.js'))
      .map((specifier) => posix.join(posix.dirname(file), specifier).replace(/\.js$/, '.ts')),
  ]),
);

const layerOf = (file) => LAYERS.findIndex((layer) => file.startsWith(layer));

function upwardImports(imports) {
  return [...imports].flatMap(([file, targets]) =>
    targets.filter((target) => layerOf(target) < layerOf(file)).map((target) => `${file} -> ${target}`),
  );
}

function cyclesOf(imports) {
  const cycles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' -> '));
    else if (!done.has(file)) {
      for (const target of new Set(imports.get(file))) visit(target, [...path, file]);
      done.add(file);
    }
  };
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}

test('every file is in a layer, and every import was found and leads to a file', () => {
  expect(files.filter((file) => layerOf(file) < 0)).toEqual([]);
  expect([...graph.values()].flat().filter((target) => !existsSync(join(root, target)))).toEqual([]);
  expect(graph.get('cli/session/store-handle.ts')).toEqual(['src/index.ts', 'src/index.ts']);
});

test('imports between folders run one way', () => {
  expect(upwardImports(new Map([['src/values/a.ts', ['src/sql/b.ts', 'src/errors/c.ts']]]))).toHaveLength(1);
  expect(upwardImports(graph)).toEqual([]);
});

test('no files import each other in a cycle', () => {
  expect(cyclesOf(new Map(Object.entries({ a: ['b'], b: ['c'], c: ['b'] })))).toEqual(['b -> c -> b']);
  expect(cyclesOf(graph)).toEqual([]);
});

test('what is shipped imports the declared dependencies, all of them and no others', () => {
  const imported = files
    .filter((file) => !file.startsWith('bench/'))
    .flatMap(specifiersOf)
    .filter((specifier) => !/^(\.|node:)/.test(specifier) && !builtinModules.includes(specifier))
    .map((specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0]);
  const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  // The type declarations refer to Node's own.
  expect([...new Set([...imported, '@types/node'])].sort()).toEqual(Object.keys(dependencies).sort());
});
