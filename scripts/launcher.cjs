#!/usr/bin/env node
// Becomes dist/bin/fdb.js. It runs the bundled command, from saved bytecode if this Node.js is the one that built it.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const filename = join(__dirname, 'command.js');
const bytecode = join(__dirname, `command-${process.version}-${process.platform}-${process.arch}.cache`);

// The bundle is ASCII. V8 compiles it after all if it does not accept the bytecode.
const cachedData = existsSync(bytecode) ? readFileSync(bytecode) : undefined;
const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });

module.exports = { script, bytecode };
script.runInThisContext()(require, filename, __dirname);
