import { expect, it } from 'vitest';
import { splitScript, splitStatements } from '../../src/sql/split.js';

it('splits only at semicolons outside strings, names and comments', async () => {
  const statements = [
    "SELECT 'é;''', E'\\';'",
    'SELECT "a;""" /* ; /* ; */ ; */ -- ;\n FROM t',
    'SELECT $x$;$$;$x$, $1',
  ];
  expect(await splitStatements(`\ufeff-- first;\n${statements.join(' ;;\n')} -- last`)).toEqual(statements);
  expect(await splitStatements(' ; /* nothing */')).toEqual([]);
});

it.each(['SELECT 2\n', "SELECT ';", 'SELECT ";', '/* ;', 'SELECT $$;'])('keeps %j as unfinished', (rest) => {
  expect(splitScript(`SELECT 1; ${rest}`)).toEqual({ statements: ['SELECT 1'], rest });
});
