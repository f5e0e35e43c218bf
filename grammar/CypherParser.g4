// openCypher, the Neo4j 5 idioms that uniq accepts, and uniq's commands.
//
// The rules are shaped for speed on a cold start: nearly every choice is made on one token, and
// the rest on a few. So some accept more than is valid, and package parser refuses the excess
// with a better message than a failed match would give.
parser grammar CypherParser;

options { tokenVocab = CypherLexer; }

statement: version? ((EXPLAIN | PROFILE) version?)? (query | command) ';'? EOF;

version: CYPHER NUMBER;

// Queries

query: singleQuery (union singleQuery)*;

union: UNION (ALL | DISTINCT)?;

singleQuery: clause+;

clause
    : OPTIONAL? (matchClause paging | CALL (subqueryCall paging | procedureCall))
    | (unwindClause | loadClause) paging
    | withClause
    | returnClause
    | FINISH
    | createClause
    | mergeClause
    | setClause
    | removeClause
    | deleteClause
    | foreachClause
    ;

matchClause: MATCH pattern where?;

where: WHERE expression;

unwindClause: UNWIND expression AS variable;

loadClause: LOAD CSV (WITH HEADERS)? FROM expression AS variable (FIELDTERMINATOR STRING)?;

subqueryCall: imports? '{' query '}';

imports: '(' ('*' | variable (',' variable)*)? ')';

procedureCall: name ('.' name)* arguments? yield?;

yield: YIELD ('*' | yieldItem (',' yieldItem)*) paging (where paging)?;

yieldItem: name (AS variable)?;

withClause: WITH projection (where paging)?;

returnClause: RETURN projection;

projection: DISTINCT? ('*' | projectionItem) (',' projectionItem)* paging;

projectionItem: expression (AS variable)?;

paging: (ORDER BY sortItem (',' sortItem)*)? ((SKIP_ | OFFSET) skip = expression)? (LIMIT limit = expression)?;

sortItem: expression (ASC | ASCENDING | DESC | DESCENDING)?;

createClause: (CREATE | INSERT) pattern;

mergeClause: MERGE patternPart mergeAction*;

mergeAction: ON (CREATE | MATCH) setClause;

setClause: SET setItem (',' setItem)*;

setItem: postfixExpression (('=' | '+=') expression | IS labelOr)?;

removeClause: REMOVE setItem (',' setItem)*;

deleteClause: (DETACH | NODETACH)? DELETE expression (',' expression)*;

foreachClause: FOREACH '(' variable IN expression BODY_BAR clause+ ')';

// Patterns

pattern: patternPart (',' patternPart)*;

patternPart: (variable '=')? (shortestPath | chain);

shortestPath: (SHORTESTPATH | ALLSHORTESTPATHS) '(' chain ')';

chain: node link* | '(' chain ')';

// A pattern that stands where an expression could has at least one relationship.
linkedNodes: (opens += PATTERN_OPEN filler ')' relationship)+ opens += '(' filler ')';

link: relationship node;

node: ('(' | PATTERN_OPEN) filler ')';

filler: variable? labels? properties? where?;

relationship: '<'? '-' relationshipDetail? '-' '>'? repetition?;

relationshipDetail: '[' variable? labels? length? properties? where? ']';

length: '*' least = NUMBER? ('..' most = NUMBER?)?;

repetition: '+' | '*' | '{' least = NUMBER? (',' most = NUMBER?)? '}';

properties: mapLiteral | PARAMETER;

labels: (':' | IS) labelOr;

labelOr: labelAnd ('|' ':'? labelAnd)*;

labelAnd: labelTerm (('&' | ':') labelTerm)*;

labelTerm: '!'* (name | '%' | '(' labelOr ')');

// Expressions, from the loosest operator to the tightest

expression: xorExpression (OR xorExpression)*;

xorExpression: andExpression (XOR andExpression)*;

andExpression: comparison (AND comparison)*;

comparison: NOT* predicateExpression (comparator predicateExpression)*;

comparator: '=' | '<>' | '!=' | '<' | '<=' | '>' | '>=';

predicateExpression: sum predicate*;

predicate
    : (STARTS WITH | ENDS WITH | CONTAINS | IN | '=~') sum
    | IS NOT? (NULL | (TYPED | '::') typeUnion)
    | '::' typeUnion
    ;

sum: product (('+' | '-' | '||') product)*;

product: power (('*' | '/' | '%') power)*;

power: postfixExpression ('^' postfixExpression)*;

postfixExpression: ('+' | '-')* atom lookup* (':' labelOr)?;

lookup: '.' name | '[' first = expression? ('..' last = expression?)? ']';

atom
    : NUMBER
    | STRING
    | CONSTANT_LIST
    | TRUE
    | FALSE
    | NULL
    | PARAMETER
    | '(' expression ')'
    | listLiteral
    | mapLiteral
    | comprehension
    | linkedNodes
    | caseExpression
    | shortestPath
    | quantifier
    | reduce
    | trim
    | subquery
    | functionCall
    | variable mapProjection?
    ;

listLiteral: '[' (expression (',' expression)*)? ']';

mapLiteral: '{' (mapEntry (',' mapEntry)*)? '}';

mapEntry: name ':' expression;

mapProjection: '{' (mapSelector (',' mapSelector)*)? '}';

mapSelector: '.' (name | '*') | name (':' expression)?;

comprehension
    : COMPREHENSION_OPEN (variable (IN list = expression | '=' linkedNodes) | linkedNodes)
      where? (BODY_BAR body = expression)? ']'
    ;

caseExpression: CASE subject = expression? caseBranch+ (ELSE otherwise = expression)? END;

caseBranch: WHEN caseTest (',' caseTest)* THEN expression;

caseTest: comparator sum | predicate | expression;

quantifier: (ALL | ANY | NONE | SINGLE) '(' variable IN expression where ')';

reduce: REDUCE '(' variable '=' expression ',' variable IN expression BODY_BAR expression ')';

trim
    : TRIM ('(' | PATTERN_OPEN)
      ( (BOTH | LEADING | TRAILING) characters = expression? FROM source = expression
      | FROM source = expression
      | first = expression (FROM source = expression | ',' characters = expression)?
      ) ')'
    ;

subquery: (EXISTS | COUNT | COLLECT) '{' (query | pattern where?) '}';

functionCall: plainName ('.' name)* arguments;

arguments: ('(' | PATTERN_OPEN) ('*' | DISTINCT? expression (',' expression)*)? ')';

typeUnion: typeTerm ('|' typeTerm)*;

typeTerm: (typeWord+ | (LIST | ARRAY) '<' typeUnion '>') (NOT NULL | '!')?;

typeWord: IDENTIFIER | ANY | EDGE | NODE | NULL | PATH | PROPERTY | RELATIONSHIP;

// Commands

command
    : (BEGIN | COMMIT | ROLLBACK) TRANSACTION?
    | CHECKPOINT
    | CREATE (createOwner | createIndex | createConstraint)
    | alterOwner
    | drop
    | show
    ;

ownerKind: LABEL | (EDGE | RELATIONSHIP) TYPE;

ifExists: IF EXISTS;

ifNotExists: IF NOT EXISTS;

createOwner
    : ownerKind (ifNotExists name | name ifNotExists?) ends?
      ('(' (propertyDefinition (',' propertyDefinition)*)? ')' ends?)? DOCUMENT?
    ;

ends: FROM sources = names (TO targets = names)? | TO targets = names;

names: name ((',' | '|') name)*;

propertyDefinition: name '::'? propertyType (NOT NULL | UNIQUE)*;

propertyType: (typeWord+ | LIST) ('<' propertyType '>' | '(' (NUMBER | propertyType) ')')? ('[' ']')*;

alterOwner
    : ALTER ownerKind owner = name
      ( ADD PROPERTY ifNotExists? propertyDefinition ifNotExists?
      | DROP PROPERTY (ifExists subject = name | subject = name ifExists?)
      | RENAME PROPERTY subject = name TO renamed = name
      | SET STATE (subject = name | STRING)
      )
    ;

createIndex
    : IDENTIFIER? INDEX heading
      ( FOR chain ON EACH? keys (PATH STRING)? (OPTIONS mapLiteral)?
      | ON ':' name '(' names ')'
      )
    ;

createConstraint
    : CONSTRAINT heading (FOR | ON) chain (REQUIRE | ASSERT) keys
      IS (NOT NULL | (NODE | RELATIONSHIP | IDENTIFIER)? (UNIQUE | KEY))
    ;

heading: (name ifNotExists? | ifNotExists name?)?;

keys: key | '(' key (',' key)* ')' | '[' key (',' key)* ']';

key: variable ('.' name)+ | IDENTIFIER '(' variable ')';

drop: DROP (INDEX | CONSTRAINT | ownerKind) (ifExists name | name ifExists?);

show: SHOW showWord+ (yield returnClause? | where)?;

showWord: IDENTIFIER | ALL | CONSTRAINT | EDGE | INDEX | KEY | NODE | PROPERTY | RELATIONSHIP | UNIQUE;

// Names. Any keyword can be a label, a key or part of a routine's name. Package parser turns
// CASE, DISTINCT, NOT and WHEN into IDENTIFIER where they can only be variables.

name: variable | CASE | DISTINCT | FALSE | NOT | NULL | TRUE | WHEN;

variable: plainName | ALL | ALLSHORTESTPATHS | ANY | NONE | REDUCE | SHORTESTPATH | SINGLE | TRIM;

plainName
    : IDENTIFIER | QUOTED_NAME
    | ADD | ALTER | AND | ARRAY | AS | ASC | ASCENDING | ASSERT | BEGIN | BOTH | BY | CALL
    | CHECKPOINT | COLLECT | COMMIT | CONSTRAINT | CONTAINS | COUNT | CREATE | CSV | CYPHER
    | DELETE | DESC | DESCENDING | DETACH | DOCUMENT | DROP | EACH | EDGE | ELSE | END | ENDS
    | EXISTS | EXPLAIN | FIELDTERMINATOR | FINISH | FOR | FOREACH | FROM | HEADERS | IF | IN
    | INDEX | INSERT | IS | KEY | LABEL | LEADING | LIMIT | LIST | LOAD | MATCH | MERGE | NODE
    | NODETACH | OFFSET | ON | OPTIONAL | OPTIONS | OR | ORDER | PATH | PROFILE | PROPERTY
    | RELATIONSHIP | REMOVE | RENAME | REQUIRE | RETURN | ROLLBACK | SET | SHOW | SKIP_ | STARTS
    | STATE | THEN | TO | TRAILING | TRANSACTION | TYPE | TYPED | UNION | UNIQUE | UNWIND | WHERE
    | WITH | XOR | YIELD
    ;
