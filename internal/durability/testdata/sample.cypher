// Builds the sample of a format version: every encoding of a value, every kind of index and
// declaration, and a log with every operation. See format_test.go.
CREATE LABEL Strict (key INT32 NOT NULL, ratio FLOAT32, seen TIMESTAMP, tags LIST<STRING>, data JSON, embedding VECTOR(2)) DOCUMENT;
CREATE EDGE TYPE BOUND (rank INT64) FROM Strict TO Strict;
CREATE (a:Strict {key: 1, ratio: 0.1, seen: '2020-01-02T03:04:05.000006Z', tags: ['x'], data: json([{a: 1}]), embedding: [1, 2], _doc: {a: [1]}})
  -[:BOUND {rank: 1}]->(:Strict {key: 2});
CREATE LABEL Old (key INT64);
CREATE LABEL Secret (key INT64);
CREATE (:Old {key: 3}), (:Secret {key: 4});
ALTER LABEL Old SET STATE deprecated;
ALTER LABEL Secret SET STATE hidden;

UNWIND [1, 2] AS i
WITH i, date({year: 2000 + i, month: 2, day: 28}) AS d, localtime({hour: i, minute: 2, second: 3, nanosecond: 4}) AS lt,
  time({hour: i, timezone: '-03:30'}) AS t, duration({months: i, days: -2, seconds: 3, nanoseconds: 4}) AS span,
  datetime({year: 2020, month: i, day: 1, hour: 1, minute: 2, second: 3, microsecond: 7}) AS us,
  datetime({year: 2020, month: i, day: 1, hour: 1, minute: 2, second: 3, nanosecond: 7}) AS ns,
  datetime({year: 2020, month: 6 * i, day: 1, timezone: 'Europe/Stockholm'}) AS zoned,
  point({longitude: i, latitude: 2.5}) AS p
CREATE (:Typed {key: 10 + i, bool: i = 1, int8: -i, int16: 1000 * i, int32: 100000 * i, int64: 9007199254740993 * i,
  float32: i / 4.0, float64: i / 10.0, string: 'naïve 図 ' + toString(i), empty: '', date: d, localtime: lt, time: t, duration: span,
  timestamp_us: us, timestamp_ns: ns, localdatetime_us: localdatetime(us), localdatetime_ns: localdatetime(ns), datetime: zoned,
  point: p, point3: point({x: 1, y: 2, z: i}), polygon: polygon([point({x: 0, y: 0}), point({x: i, y: 0}), point({x: 0, y: 1})]),
  vector: vector([i, 0.1]), document: {a: [i, 1.5, null, 'x', {b: true}], day: d}, array: json([{a: i}, []]),
  ints: [i, 2], floats: [i / 10.0], strings: ['a', ''], bools: [true], dates: [d], localtimes: [lt], times: [t], durations: [span],
  timestamps: [us], localdatetimes: [localdatetime(ns)], datetimes: [zoned], points: [p], nested: [[i], [null, 'a']], none: [],
  mixed: [1, 1.0][i - 1]});

UNWIND range(100, 499) AS k
CREATE (:Row {key: k, colour: ['red', 'green', 'blue'][k % 3], name: 'row ' + toString(k), rare: CASE k % 97 WHEN 0 THEN k END,
  often: CASE WHEN k % 5 > 0 THEN k / 2.0 END, text: ['running dogs', 'a quick fox', 'graph 数据库'][k % 3] + ' n' + toString(k),
  doc: {tags: [k % 50, 'all']}, v: vector([k, k * k % 17, k % 7, 1])});
MATCH (n:Row) SET n.plain = n.v, n.coded = n.v, n.flat = n.v, n.coder = n.v;
MATCH (a:Row), (b:Row) WHERE b.key = 100 + a.key * 7 % 400 CREATE (a)-[:NEXT {weight: a.key % 10}]->(b);
MATCH (a:Row), (t:Typed) WHERE a.key % 200 = 99 CREATE (a)-[:SEES]->(t), (t)-[:SEES]->(t);
CREATE ({key: 20, _id: 'bare'});
MATCH (n:Row) WHERE n.key % 100 = 1 SET n:Extra;
MATCH (n:Row {key: 101}) REMOVE n:Row;
MATCH (n:Row {key: 102}) DETACH DELETE n;

CREATE INDEX by_name FOR (n:Row) ON (n.name);
CREATE INDEX by_pair FOR (n:Row) ON (n.colour, n.often);
CREATE INDEX by_id FOR (n) ON (n._id);
CREATE INDEX by_uid FOR (n:Strict) ON (uid(n));
CREATE INDEX by_weight FOR ()-[e:NEXT]-() ON (e.weight);
CREATE JSON INDEX by_tag FOR (n:Row) ON (n.doc) PATH '$.tags[*]';
CREATE FULLTEXT INDEX by_text FOR (n:Row) ON EACH [n.text, n.colour] OPTIONS {analyzer: 'english'};
CREATE VECTOR INDEX hnsw FOR (n:Row) ON (n.v) OPTIONS {metric: 'l2', m: 8};
CREATE VECTOR INDEX hnsw_plain FOR (n:Row) ON (n.plain) OPTIONS {metric: 'cosine', m: 8, quantization: false};
CREATE VECTOR INDEX ivf_pq FOR (n:Row) ON (n.coded) OPTIONS {index_type: 'ivf_pq', metric: 'l2'};
CREATE VECTOR INDEX flat FOR (n:Row) ON (n.flat) OPTIONS {index_type: 'flat', metric: 'dot'};
CREATE VECTOR INDEX coder FOR (n:Row) ON (n.coder) OPTIONS {index_type: 'coder_hnsw', metric: 'l2', m: 8};
CREATE CONSTRAINT one_key FOR (n:Row) REQUIRE n.key IS UNIQUE;
CREATE CONSTRAINT has_name FOR (n:Row) REQUIRE n.name IS NOT NULL;
CREATE CONSTRAINT typed_key FOR (n:Typed) REQUIRE (n.key, n.string) IS NODE KEY;

// These reach the files as changes to indexes that were already saved.
MATCH (n:Row {key: 103}) SET n.name = 'renamed', n.text = 'quick dog', n.v = vector([250.5, 8, 5, 1]), n.doc = {tags: [7]};
MATCH (n:Row {key: 104}) DETACH DELETE n;
CHECKPOINT;

// These stay in the log.
MATCH (t:Typed {key: 11}) CREATE (n:Logged:Extra)-[:LATE {fresh: 1}]->(t) SET n = properties(t), n.key = 30;
MATCH (n:Row {key: 105})-[e:NEXT]->() SET n.text = 'logged dogs', n.often = null, e.weight = 77, n:Logged;
MATCH (n:Extra {key: 201}) REMOVE n:Extra;
MATCH (n:Row {key: 106}) DETACH DELETE n;
