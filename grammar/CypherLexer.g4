// The tokens of uniq's Cypher.
//
// At run time package parser cuts them by hand, since it must do so for every statement and
// ANTLR is needed only for those whose plan is not cached. A test holds the two to each other.
lexer grammar CypherLexer;

options { caseInsensitive = true; }

// Package parser puts these in the place of plain tokens. The first three settle choices for
// which the parser would otherwise look ahead past brackets of any size and depth.
tokens {
    PATTERN_OPEN,       // the '(' of a node that a relationship follows
    COMPREHENSION_OPEN, // the '[' of a list or pattern comprehension
    BODY_BAR,           // the '|' before the body of a comprehension, reduce or FOREACH
    CONSTANT_LIST       // a whole list of constants, already read
}

// Keywords stay together, from ADD to YIELD.
ADD: 'ADD';
ALL: 'ALL';
ALLSHORTESTPATHS: 'ALLSHORTESTPATHS';
ALTER: 'ALTER';
AND: 'AND';
ANY: 'ANY';
ARRAY: 'ARRAY';
AS: 'AS';
ASC: 'ASC';
ASCENDING: 'ASCENDING';
ASSERT: 'ASSERT';
BEGIN: 'BEGIN';
BOTH: 'BOTH';
BY: 'BY';
CALL: 'CALL';
CASE: 'CASE';
CHECKPOINT: 'CHECKPOINT';
COLLECT: 'COLLECT';
COMMIT: 'COMMIT';
CONSTRAINT: 'CONSTRAINT';
CONTAINS: 'CONTAINS';
COUNT: 'COUNT';
CREATE: 'CREATE';
CSV: 'CSV';
CYPHER: 'CYPHER';
DELETE: 'DELETE';
DESC: 'DESC';
DESCENDING: 'DESCENDING';
DETACH: 'DETACH';
DISTINCT: 'DISTINCT';
DOCUMENT: 'DOCUMENT';
DROP: 'DROP';
EACH: 'EACH';
EDGE: 'EDGE';
ELSE: 'ELSE';
END: 'END';
ENDS: 'ENDS';
EXISTS: 'EXISTS';
EXPLAIN: 'EXPLAIN';
FALSE: 'FALSE';
FIELDTERMINATOR: 'FIELDTERMINATOR';
FINISH: 'FINISH';
FOR: 'FOR';
FOREACH: 'FOREACH';
FROM: 'FROM';
HEADERS: 'HEADERS';
IF: 'IF';
IN: 'IN';
INDEX: 'INDEX';
INSERT: 'INSERT';
IS: 'IS';
KEY: 'KEY';
LABEL: 'LABEL';
LEADING: 'LEADING';
LIMIT: 'LIMIT';
LIST: 'LIST';
LOAD: 'LOAD';
MATCH: 'MATCH';
MERGE: 'MERGE';
NODE: 'NODE';
NODETACH: 'NODETACH';
NONE: 'NONE';
NOT: 'NOT';
NULL: 'NULL';
OFFSET: 'OFFSET';
ON: 'ON';
OPTIONAL: 'OPTIONAL';
OPTIONS: 'OPTIONS';
OR: 'OR';
ORDER: 'ORDER';
PATH: 'PATH';
PROFILE: 'PROFILE';
PROPERTY: 'PROPERTY';
REDUCE: 'REDUCE';
RELATIONSHIP: 'RELATIONSHIP';
REMOVE: 'REMOVE';
RENAME: 'RENAME';
REQUIRE: 'REQUIRE';
RETURN: 'RETURN';
ROLLBACK: 'ROLLBACK';
SET: 'SET';
SHORTESTPATH: 'SHORTESTPATH';
SHOW: 'SHOW';
SINGLE: 'SINGLE';
SKIP_: 'SKIP';
STARTS: 'STARTS';
STATE: 'STATE';
THEN: 'THEN';
TO: 'TO';
TRAILING: 'TRAILING';
TRANSACTION: 'TRANSACTION';
TRIM: 'TRIM';
TRUE: 'TRUE';
TYPE: 'TYPE';
TYPED: 'TYPED';
UNION: 'UNION';
UNIQUE: 'UNIQUE';
UNWIND: 'UNWIND';
WHEN: 'WHEN';
WHERE: 'WHERE';
WITH: 'WITH';
XOR: 'XOR';
YIELD: 'YIELD';

OPEN_PAREN: '(';
CLOSE_PAREN: ')';
OPEN_BRACKET: '[';
CLOSE_BRACKET: ']';
OPEN_BRACE: '{';
CLOSE_BRACE: '}';
COMMA: ',';
SEMICOLON: ';';
DOT: '.';
DOTS: '..';
COLON: ':';
COLONS: '::';
BAR: '|';
BARS: '||';
AMPERSAND: '&';
BANG: '!';
EQUAL: '=';
NOT_EQUAL: '<>';
BANG_EQUAL: '!=';
LESS: '<';
LESS_OR_EQUAL: '<=';
GREATER: '>';
GREATER_OR_EQUAL: '>=';
MATCHES: '=~';
PLUS: '+';
PLUS_EQUAL: '+=';
MINUS: '-';
STAR: '*';
SLASH: '/';
PERCENT: '%';
CARET: '^';

// A number takes the letters that follow it along: 0x1F is one token, and so is 12ab, which is
// refused when its value is read.
NUMBER: (DIGITS ('.' DIGITS)? | '.' DIGITS) ('E' [+\-] DIGITS)? NAME_PART*;
STRING: '\'' ('\\' . | ~['\\])* '\'' | '"' ('\\' . | ~["\\])* '"';
IDENTIFIER: NAME_START NAME_PART*;
QUOTED_NAME: ('`' ~'`'* '`')+;
PARAMETER: '$' (NAME_PART+ | QUOTED_NAME);

COMMENT: ('//' ~[\r\n]* | '/*' .*? '*/') -> skip;
SPACE: [\p{White_Space}\u001C-\u001F\uFEFF]+ -> skip;
UNKNOWN: .;

fragment DIGITS: [0-9] [0-9_]*;
fragment NAME_START options { caseInsensitive = false; }: [\p{L}\p{Nl}\p{Pc}];
fragment NAME_PART options { caseInsensitive = false; }: [\p{L}\p{Nl}\p{Pc}\p{Nd}\p{Mn}\p{Mc}];
