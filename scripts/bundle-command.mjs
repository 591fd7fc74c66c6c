// Bundles the command into one CommonJS file, with the libraries that a query needs. Finding, reading and linking
// modules would otherwise take longer than most queries. A module is still evaluated only when first imported.
// The file is one function expression, which launcher.cjs compiles and calls.
import { chmodSync, copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));

/** These find files of their own at run time, or are large and seldom needed. All can be required. */
const EXTERNAL = ['libpg-query', 'chardet', 'csv-parse', 'iconv-lite', 're2js'];

const STAND_INS = {
  // string-width takes long to start, and yargs imports it for its help, which is ASCII.
  'lazy-string-width': `export default (text, options) =>
    /^[ -~]*$/.test(text) ? text.length : require('string-width').default(text, options);`,
  // The native part of level stays where it was installed.
  'level-binding': `const { createRequire } = require('node:module');
    module.exports = createRequire(createRequire(__filename).resolve('level'))('classic-level/binding.js');`,
};

const startQuickly = {
  name: 'start-quickly',
  setup({ onResolve, onLoad }) {
    const standIn = (path, importers) => (args) =>
      importers.test(args.importer) ? { path, namespace: 'stand-in' } : null;
    onResolve({ filter: /^string-width$/ }, standIn('lazy-string-width', /[\\/](yargs|cliui|wrap-ansi)[\\/].*js$/));
    onResolve({ filter: /^\.\/binding(\.js)?$/ }, standIn('level-binding', /[\\/]classic-level[\\/].*js$/));
    // The whole of msgpackr has a native part too. Storage uses a build without it.
    onResolve({ filter: /^msgpackr$/ }, ({ path }) => ({ path, external: true }));
    onLoad({ filter: /./, namespace: 'stand-in' }, ({ path }) => ({ contents: STAND_INS[path], resolveDir: root }));
    // The library loads some packages on first use in this way, which esbuild would not follow.
    onLoad({ filter: /\.ts$/ }, ({ path }) => ({
      contents: readFileSync(path, 'utf8').replaceAll('createRequire(import.meta.url)(', 'require('),
      loader: 'ts',
    }));
  },
};

export async function bundleCommand(directory) {
  const { metafile, outputFiles } = await build({
    absWorkingDir: root,
    entryPoints: ['cli/main.ts'],
    write: false,
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node20',
    external: EXTERNAL,
    plugins: [startQuickly],
    // Without the first, Node.js starts its module loader; without the second, V8 builds large character sets.
    supported: { 'dynamic-import': false, 'regexp-set-notation': false },
    define: { 'import.meta.url': 'bundleUrl' },
    banner: {
      js: `(function (require, __filename, __dirname) {'use strict';
const bundleUrl = require('node:url').pathToFileURL(__filename).href;`,
    },
    footer: { js: '})' },
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
    logLevel: 'silent',
  });
  // esbuild leaves regular expressions as they are, and one such character would double the text in memory.
  const escaped = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  mkdirSync(directory, { recursive: true });
  writeFileSync(join(directory, 'command.js'), outputFiles[0].text.replace(/[\u0080-\uffff]/g, escaped));
  copyFileSync(join(root, 'scripts/launcher.cjs'), join(directory, 'fdb.js'));
  chmodSync(join(directory, 'fdb.js'), 0o755);
  writeFileSync(join(directory, 'package.json'), '{ "type": "commonjs" }\n');
  writeFileSync(join(directory, 'licences.txt'), licences(Object.keys(metafile.inputs)));
}

/** The licences of the bundled packages ask that their text goes with every copy. */
function licences(inputs) {
  const packages = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const notices = [...packages].sort().map((path) => {
    const { name, version, license } = JSON.parse(readFileSync(join(root, path, 'package.json'), 'utf8'));
    const files = readdirSync(join(root, path)).filter((file) => /^(licen[cs]e|notice)/i.test(file));
    return [
      `== ${name} ${version} (${license})\n`,
      ...files.map((file) => readFileSync(join(root, path, file), 'utf8')),
    ].join('\n');
  });
  return `command.js holds code from these packages.\n\n${notices.join('\n')}`;
}
