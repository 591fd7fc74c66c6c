import type { Node, ResTarget } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import { partsOf } from './bind-column.js';
import { type Clause, checkColumnCount, type SelectItem, type Syntax } from './binding.js';
import { allowOnly, fail, kindOf, refuse, smallInteger } from './syntax.js';

/** The select list with each `*` written out, and each item named. */
export function selectItems(targets: readonly Node[] | undefined, clause: Clause, checked: boolean): SelectItem[] {
  if (targets === undefined) fail('SQL_SYNTAX', 'This SELECT has no columns. Name some, or write *.');
  const items: SelectItem[] = [];
  for (const target of targets) {
    if (!('ResTarget' in target)) refuse(kindOf(target));
    clause.binding.within(target, () => {
      for (const item of expand(target.ResTarget, clause)) items.push({ ...item, position: items.length });
      if (checked) checkColumnCount(items.length);
    });
  }
  return items;
}

/** The item that a number in GROUP BY or ORDER BY stands for. Undefined for any other expression. */
export function itemAt<Item>(syntax: Syntax, items: readonly Item[], clause: Clause): Item | undefined {
  const position = smallInteger(syntax);
  if (position === undefined) return undefined;
  return (
    items[position - 1] ??
    fail('BAD_QUERY', `${clause.name} ${position} is not a position in the select list. Give 1 to ${items.length}.`)
  );
}

/** Whether this is the ALL of GROUP BY ALL or ORDER BY ALL. */
export function isAll(syntax: Syntax, { binding }: Clause): boolean {
  return 'ColumnRef' in syntax && binding.source.keyAt(syntax.ColumnRef.location) === 'all';
}

function expand(target: ResTarget, clause: Clause): Omit<SelectItem, 'position'>[] {
  allowOnly(target, 'name', 'val');
  const { binding, scope } = clause;
  const { name: alias, location = 0 } = target;
  const syntax = present(target.val, 'select item');
  const { table, name } = 'ColumnRef' in syntax ? partsOf(syntax.ColumnRef, clause) : {};
  if (name === undefined || (alias !== undefined && name !== '')) {
    return [{ name: binding.source.itemName(location, alias), syntax, aliased: alias !== undefined }];
  }
  if (name !== '')
    return [{ name: scope.find(table, name)?.name ?? binding.source.written(name, location), syntax, aliased: false }];
  if (alias !== undefined) fail('BAD_QUERY', '* cannot have an alias. Name the columns one by one.');
  const ranges = table === undefined ? [scope] : scope.rangesNamed(table);
  if (table !== undefined && ranges.length === 0) scope.unknownTable(binding.source.written(table, location));
  if (ranges.length > 1) fail('AMBIGUOUS_COLUMN', `More than one table is called "${table}". Give each its own alias.`);
  if (ranges[0].columns.length === 0) fail('BAD_QUERY', '* needs a table. Add FROM.');
  binding.spend(ranges[0].columns.length);
  return ranges[0].columns.map((column) => ({
    name: column.name,
    syntax: { Starred: { ...column, location } },
    aliased: false,
  }));
}
