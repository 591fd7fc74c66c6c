import type { A_Const, BooleanTest, CaseExpr, Node, SQLValueFunction } from 'libpg-query';
import { present } from '../errors/fdb-error.js';
import { constant, type Expression } from '../expressions/expression.js';
import { bindCast } from './bind-cast.js';
import { bindColumn, readColumn, syntaxKey } from './bind-column.js';
import { bindFunction } from './bind-function.js';
import { bindOperator } from './bind-operator.js';
import { bindSubquery } from './bind-subquery.js';
import type { Clause, Syntax } from './binding.js';
import { choice, coalesce, functionCall } from './calls.js';
import { asCondition } from './coerce.js';
import { comparison } from './comparisons.js';
import { parameterTerm } from './parameters.js';
import { allowOnly, fail, kindOf, refuse, unsupported } from './syntax.js';
import { call, cast, connect, isNull, NULL, not, numberTerm, type Term } from './term.js';

/** Reach this through `Binding.expression`, which counts the depth and gives errors their place. */
export function bindExpression(syntax: Syntax, clause: Clause): Term {
  const { binding, grouping } = clause;
  const group = grouping?.computed.size ? grouping.computed.get(syntaxKey(syntax, clause)) : undefined;
  if (group !== undefined) return group;
  if ('ColumnRef' in syntax) return bindColumn(syntax.ColumnRef, clause);
  if ('Starred' in syntax) return readColumn(syntax.Starred, syntax.Starred.location, clause);
  if ('A_Const' in syntax) return literal(syntax.A_Const);
  if ('A_Expr' in syntax) return bindOperator(syntax.A_Expr, clause);
  if ('FuncCall' in syntax) return bindFunction(syntax.FuncCall, clause);
  if ('TypeCast' in syntax) return bindCast(syntax.TypeCast, clause);
  if ('SubLink' in syntax) return bindSubquery(syntax.SubLink, clause);
  if ('CaseExpr' in syntax) return bindCase(syntax.CaseExpr, { ...clause, guarded: true });
  if ('BooleanTest' in syntax) return bindTruthTest(syntax.BooleanTest, clause);
  if ('SQLValueFunction' in syntax) return bindClock(syntax.SQLValueFunction, clause);
  if ('ParamRef' in syntax) {
    const { number = 0 } = syntax.ParamRef;
    binding.lastParameter = Math.max(binding.lastParameter, number);
    return parameterTerm(binding.parameters, number);
  }
  if ('BoolExpr' in syntax) {
    const { boolop, args = [] } = syntax.BoolExpr;
    const operands = args.map((operand) => asCondition(binding.expression(operand, clause)));
    return boolop === 'NOT_EXPR' ? not(operands[0]) : connect(boolop === 'AND_EXPR' ? 'and' : 'or', operands);
  }
  if ('NullTest' in syntax) {
    allowOnly(syntax.NullTest, 'arg', 'nulltesttype');
    const test = isNull(binding.expression(present(syntax.NullTest.arg, 'operand'), clause));
    return syntax.NullTest.nulltesttype === 'IS_NULL' ? test : not(test);
  }
  if ('CoalesceExpr' in syntax) return coalesce(bindAll(syntax.CoalesceExpr.args, { ...clause, guarded: true }));
  if ('MinMaxExpr' in syntax) {
    const { op, args } = syntax.MinMaxExpr;
    return functionCall(op === 'IS_GREATEST' ? 'greatest' : 'least', bindAll(args, clause));
  }
  return refuse(kindOf(syntax));
}

/** The condition of WHERE, ON or HAVING, where NULL counts as false. */
export function bindCondition(syntax: Node, clause: Clause): Expression {
  const { binding, grouping } = clause;
  if (grouping === undefined && 'SubLink' in syntax) {
    return binding.within(syntax, () => asCondition(bindSubquery(syntax.SubLink, clause, true)));
  }
  if (grouping === undefined && 'BoolExpr' in syntax && syntax.BoolExpr.boolop !== 'NOT_EXPR') {
    const { boolop, args = [] } = syntax.BoolExpr;
    const operands = binding.within(syntax, () => args.map((operand) => bindCondition(operand, clause)));
    return connect(boolop === 'AND_EXPR' ? 'and' : 'or', operands);
  }
  return binding.within(syntax, () => asCondition(bindExpression(syntax, clause)));
}

function bindAll(nodes: readonly Node[] | undefined, clause: Clause): Term[] {
  return (nodes ?? []).map((node) => clause.binding.expression(node, clause));
}

function literal({ isnull, ival, fval, sval, boolval }: A_Const): Term {
  if (isnull) return NULL;
  if (ival) return constant(ival.ival ?? 0, 'integer');
  if (sval) return { ...constant(sval.sval ?? '', 'text'), untyped: 'literal' };
  if (boolval) return constant(boolval.boolval ?? false, 'boolean');
  if (fval === undefined) unsupported('A bit string');
  const number = numberTerm(fval.fval ?? '');
  if (number?.kind === 'constant' && number.value !== Infinity && number.value !== -Infinity) return number;
  return fail('BAD_VALUE', "This number is too large for a real. Write CAST('inf' AS real) for infinity.");
}

function bindCase(syntax: CaseExpr, clause: Clause): Term {
  allowOnly(syntax, 'arg', 'args', 'defresult');
  const { binding } = clause;
  const { arg, args = [], defresult } = syntax;
  const bind = (node: Node | undefined): Term => binding.expression(present(node, 'part of CASE'), clause);
  const subject = arg && binding.repeated(args.length, () => bind(arg));
  const branches = args.map((branch) => ('CaseWhen' in branch ? branch.CaseWhen : refuse(kindOf(branch))));
  const conditions = branches.map((branch) =>
    binding.within(branch, () =>
      subject ? comparison('=', subject, bind(branch.expr)) : asCondition(bind(branch.expr)),
    ),
  );
  return choice(conditions, [...branches.map(({ result }) => bind(result)), defresult ? bind(defresult) : NULL]);
}

function bindTruthTest({ arg, booltesttype = 'IS_TRUE' }: BooleanTest, clause: Clause): Expression {
  const operand = asCondition(clause.binding.expression(present(arg, 'operand'), clause));
  const value = booltesttype.endsWith('UNKNOWN') ? null : booltesttype.endsWith('TRUE');
  const differs = call('is distinct from', 'boolean', operand, constant(value, 'boolean'));
  return booltesttype.includes('NOT') ? differs : not(differs);
}

/** The clock is read in UTC. A column with such a name comes first. */
function bindClock({ op = 'SVFOP_CURRENT_DATE', location }: SQLValueFunction, clause: Clause): Term {
  const name = op.slice('SVFOP_'.length);
  const found = clause.scope.find(undefined, name);
  if (found !== undefined) return readColumn(found, location, clause);
  const now = constant(clause.binding.now, 'timestamp');
  if (name === 'CURRENT_DATE') return cast(now, 'date');
  return name.endsWith('TIMESTAMP')
    ? now
    : unsupported(name.replace(/_N$/, ' with a precision'), 'Use CURRENT_TIMESTAMP.');
}
