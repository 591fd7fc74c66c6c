import type { Command } from '../arguments/command.js';
import { compileCommand } from './compile.js';
import { describeCommand } from './describe.js';
import { dropCommand } from './drop.js';
import { explainCommand } from './explain.js';
import { exportCommand } from './export.js';
import { importCommand } from './import.js';
import { listCommand } from './list.js';
import { queryCommand } from './query.js';
import { refreshCommand } from './refresh.js';
import { verifyCommand } from './verify.js';

/** Every command but the shell, which offers these as dot commands. */
export const STORE_COMMANDS: readonly Command[] = [
  importCommand,
  compileCommand,
  queryCommand,
  exportCommand,
  explainCommand,
  listCommand,
  describeCommand,
  refreshCommand,
  dropCommand,
  verifyCommand,
];
