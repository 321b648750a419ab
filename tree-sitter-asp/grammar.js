/**
 * The input language of clingo 5.
 *
 * Hidden rules are inlined wherever that saves a reduction, because the language server
 * parses every statement of a large rule base when it is opened.
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

const PREC = { interval: 1, xor: 2, or: 3, and: 4, sum: 5, product: 6, power: 7, unary: 8 };

/** @param {RuleOrLiteral} item @param {RuleOrLiteral} separator @returns {SeqRule} */
const list = (item, separator) => seq(item, repeat(seq(separator, item)));

/** @param {RuleOrLiteral} item @returns {SeqRule} */
const braced = (item) => seq('{', optional(list(item, ';')), '}');

/** An aggregate with its optional bounds. @param {GrammarSymbols<string>} $ @param {RuleOrLiteral} core @returns {SeqRule} */
const bounded = ($, core) => seq(optional($.left_bound), core, optional($.right_bound));

export default grammar({
  name: 'asp',

  externals: ($) => [$.block_comment, $.script_code, $._colon, $._error_sentinel],

  extras: ($) => [/[ \t\r\n]/, $.annotation, $.comment, $.block_comment],

  word: ($) => $.identifier,

  reserved: { global: () => ['not'] },

  inline: ($) => [$._statement, $._term, $._head, $._literal, $._body_literal, $._negation, $._theory_operator],

  // `#show p/1.` is also the division of `p` by 1; the signature wins, as in clingo.
  conflicts: ($) => [[$.signature, $.function]],

  rules: {
    program: ($) => repeat($._statement),

    _statement: ($) =>
      choice(
        $.rule,
        $.constraint,
        $.weak_constraint,
        $.optimize,
        $.show,
        $.defined,
        $.edge,
        $.heuristic,
        $.project,
        $.const,
        $.script,
        $.include,
        $.part,
        $.external,
        $.theory,
      ),

    // Tokens

    annotation: () => token(prec(1, /%@[^\n]*/)),
    comment: () => token(choice(/%([^*\n][^\n]*)?/, /#![^\n]*/)),
    identifier: () => /[_']*[a-z]['A-Za-z0-9_]*/,
    variable: () => /[_']*[A-Z]['A-Za-z0-9_]*/,
    anonymous: () => '_',
    number: () => /0|[1-9][0-9]*|0x[0-9A-Fa-f]+|0o[0-7]+|0b[01]+/,
    string: () => /"([^\\"\n]|\\["\\n])*"/,
    infimum: () => /#inf(imum)?/,
    supremum: () => /#sup(remum)?/,
    boolean: () => /#true|#false/,
    relation: () => choice('<', '<=', '>', '>=', '=', '==', '!=', '<>'),
    aggregate_function: () => /#sum\+?|#count|#min|#max/,

    // Terms

    _term: ($) =>
      choice(
        $.number,
        $.string,
        $.infimum,
        $.supremum,
        $.variable,
        $.anonymous,
        $.function,
        $.external_function,
        $.tuple,
        $.absolute,
        $.unary,
        $.binary,
        $.interval,
      ),

    function: ($) => seq(field('name', $.identifier), optional($.arguments)),
    external_function: ($) => seq('@', field('name', $.identifier), optional($.arguments)),

    // A `;` separates the alternatives of a pool.
    arguments: ($) => seq('(', list(optional(list($._term, ',')), ';'), ')'),
    tuple: ($) => seq('(', list(seq(optional(list($._term, ',')), optional(',')), ';'), ')'),
    absolute: ($) => seq('|', list($._term, ';'), '|'),
    unary: ($) => prec(PREC.unary, seq(field('operator', choice('-', '~')), $._term)),
    interval: ($) => prec.left(PREC.interval, seq($._term, '..', $._term)),

    binary: ($) => {
      /** @param {RuleOrLiteral} operator @returns {SeqRule} */
      const operation = (operator) => seq($._term, field('operator', operator), $._term);
      return choice(
        prec.left(PREC.xor, operation('^')),
        prec.left(PREC.or, operation('?')),
        prec.left(PREC.and, operation('&')),
        prec.left(PREC.sum, operation(choice('+', '-'))),
        prec.left(PREC.product, operation(choice('*', '/', '\\'))),
        prec.right(PREC.power, operation('**')),
      );
    },

    // Literals

    atom: ($) => seq(optional('-'), field('name', $.identifier), optional($.arguments)),
    comparison: ($) => seq($._term, repeat1(seq($.relation, $._term))),
    _negation: () => seq('not', optional('not')),
    negation: ($) => seq($._negation, choice($.atom, $.comparison, $.boolean)),
    _literal: ($) => choice($.atom, $.comparison, $.boolean, $.negation),

    condition: ($) => seq(alias($._colon, ':'), optional(list($._literal, ','))),
    conditional_literal: ($) => seq($._literal, $.condition),

    // Aggregates

    left_bound: ($) => seq($._term, optional($.relation)),
    right_bound: ($) => seq(optional($.relation), $._term),
    terms: ($) => list($._term, ','),

    choice: ($) => bounded($, braced(choice($._literal, $.conditional_literal))),
    head_element: ($) => seq(optional($.terms), ':', $._literal, optional($.condition)),
    head_aggregate: ($) => bounded($, seq($.aggregate_function, braced($.head_element))),

    cardinality: ($) => bounded($, braced(choice($._literal, $.conditional_literal))),
    element: ($) => choice(seq($.terms, optional($.condition)), $.condition),
    aggregate: ($) => bounded($, seq($.aggregate_function, braced($.element))),
    negated_aggregate: ($) => seq($._negation, choice($.cardinality, $.aggregate, $.theory_atom)),

    // Rules

    // A comma after a condition continues the condition, and `|` after an empty one opens an absolute value.
    disjunction: ($) =>
      choice(
        $.conditional_literal,
        seq(repeat1($._disjunct), choice($._literal, $.conditional_literal)),
      ),
    _disjunct: ($) =>
      choice(
        seq($._literal, choice(',', ';', '|')),
        seq(alias($._open_conditional, $.conditional_literal), ';'),
        seq(alias($._full_conditional, $.conditional_literal), choice(';', '|')),
      ),
    _open_conditional: ($) => seq($._literal, alias($._empty_condition, $.condition)),
    _full_conditional: ($) => seq($._literal, alias($._full_condition, $.condition)),
    _empty_condition: ($) => alias($._colon, ':'),
    _full_condition: ($) => seq(alias($._colon, ':'), list($._literal, ',')),

    _head: ($) => choice($._literal, $.disjunction, $.choice, $.head_aggregate, $.theory_atom),

    _body_literal: ($) => choice($._literal, $.cardinality, $.aggregate, $.theory_atom, $.negated_aggregate),
    body: ($) =>
      seq(
        repeat(choice(seq($._body_literal, choice(',', ';')), seq($.conditional_literal, ';'))),
        choice($._body_literal, $.conditional_literal),
      ),

    rule: ($) => seq(field('head', $._head), optional(seq(':-', optional($.body))), '.'),
    constraint: ($) => seq(':-', optional($.body), '.'),

    // Optimisation

    weight: ($) => seq($._term, optional(seq('@', $._term)), repeat(seq(',', $._term))),
    weak_constraint: ($) => seq(':~', optional($.body), '.', '[', $.weight, ']'),
    optimize_element: ($) => seq($.weight, optional($.condition)),
    optimize: ($) => seq(choice('#minimize', '#minimise', '#maximize', '#maximise'), braced($.optimize_element), '.'),

    // Directives

    signature: ($) => prec.dynamic(1, seq(optional('-'), field('name', $.identifier), '/', field('arity', $.number))),
    show: ($) => seq('#show', optional(choice($.signature, seq($._term, optional(seq(':', $.body))))), '.'),
    defined: ($) => seq('#defined', $.signature, '.'),
    edge: ($) => seq('#edge', '(', list(seq($._term, ',', $._term), ';'), ')', optional(seq(':', optional($.body))), '.'),
    heuristic: ($) =>
      seq(
        '#heuristic', $.atom, optional(seq(':', optional($.body))), '.',
        '[', $._term, optional(seq('@', $._term)), ',', $._term, ']',
      ),
    project: ($) => seq('#project', choice($.signature, seq($.atom, optional(seq(':', optional($.body))))), '.'),
    const: ($) =>
      seq(
        '#const', field('name', $.identifier), choice('=', '=='), field('value', $._term), '.',
        optional(seq('[', field('mode', choice('default', 'override')), ']')),
      ),
    script: ($) => seq('#script', '(', field('language', $.identifier), ')', optional($.script_code), '#end', '.'),
    include: ($) => seq('#include', choice(field('path', $.string), seq('<', field('library', $.identifier), '>')), '.'),
    part: ($) =>
      seq('#program', field('name', $.identifier), optional(seq('(', optional(list(field('parameter', $.identifier), ',')), ')')), '.'),
    external: ($) =>
      seq('#external', $.atom, optional(seq(':', optional($.body))), '.', optional(seq('[', field('value', $._term), ']'))),

    // Theory atoms

    // Any run of operator characters but `.`, `:`, `;` and `:-`, which keep their usual meaning.
    theory_operator: () => {
      const any = /[/!<=>+\-*\\?&@|:;~^.]/;
      return token(
        choice(
          seq(/[/!<=>+\-*\\?&@|~^]/, repeat(any)),
          seq(/[.;]/, repeat1(any)),
          seq(':', /[/!<=>+*\\?&@|:;~^.]/, repeat(any)),
          seq(':-', repeat1(any)),
        ),
      );
    },
    _theory_operator: ($) => choice($.theory_operator, 'not'),

    _theory_operand: ($) =>
      choice($.number, $.string, $.infimum, $.supremum, $.variable, $.theory_function, $.theory_collection),
    theory_function: ($) => seq(field('name', $.identifier), optional(seq('(', optional(list($.theory_term, ',')), ')'))),
    theory_collection: ($) =>
      choice(
        seq('{', optional(list($.theory_term, ',')), '}'),
        seq('[', optional(list($.theory_term, ',')), ']'),
        seq('(', optional(choice(seq($.theory_term, ','), list($.theory_term, ','))), ')'),
      ),
    theory_term: ($) =>
      seq(repeat($._theory_operator), $._theory_operand, repeat(seq(repeat1($._theory_operator), $._theory_operand))),
    // Here a colon may begin an operator, so it is left to the longest match.
    _theory_condition: ($) => seq(':', optional(list($._literal, ','))),
    theory_element: ($) => {
      const condition = alias($._theory_condition, $.condition);
      return choice(seq(list($.theory_term, ','), optional(condition)), condition);
    },
    theory_guard: ($) => seq($._theory_operator, $.theory_term),
    theory_atom: ($) =>
      seq('&', field('name', $.identifier), optional($.arguments), optional(seq(braced($.theory_element), optional($.theory_guard)))),

    // Theory definitions

    operator_definition: ($) =>
      seq($._theory_operator, ':', $.number, ',', choice('unary', seq('binary', ',', choice('left', 'right')))),
    term_definition: ($) => seq(field('name', $.identifier), braced($.operator_definition)),
    atom_definition: ($) =>
      seq(
        '&', field('name', $.identifier), '/', $.number, ':', $.identifier, ',',
        optional(seq('{', optional(list($._theory_operator, ',')), '}', ',', $.identifier, ',')),
        choice('head', 'body', 'any', 'directive'),
      ),
    theory: ($) => seq('#theory', field('name', $.identifier), braced(choice($.term_definition, $.atom_definition)), '.'),
  },
});
