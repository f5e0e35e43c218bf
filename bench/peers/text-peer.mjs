// Measures Kuzu's full-text search on the titles of the social graph's posts.
//
//   node text-peer.mjs DB QUERIES
//
// It adds an index to DB. QUERIES is a JSON file with lists of texts. It prints {"buildMs", "ms"}, where
// "ms" has, for each list, the mean time to find a text's ten best posts: the median of three runs.
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import kuzu from 'kuzu';

const [path, queries] = process.argv.slice(2);
const db = new kuzu.Database(path, 6 * 2 ** 30);
const conn = new kuzu.Connection(db, availableParallelism());
conn.initSync();

const start = performance.now();
conn.querySync("CALL CREATE_FTS_INDEX('Post', 'titles', ['title'], stemmer := 'none')");
const buildMs = performance.now() - start;

const search = conn.prepareSync("CALL QUERY_FTS_INDEX('Post', 'titles', $text, top := 10) RETURN node.id, score ORDER BY score DESC");

function meanMs(texts) {
  const start = performance.now();
  for (const text of texts) {
    const result = conn.executeSync(search, { text });
    if (result.getNumTuples() === 0) throw new Error(`nothing matches ${text}`);
    result.close();
  }
  return (performance.now() - start) / texts.length;
}

const ms = JSON.parse(readFileSync(queries, 'utf8')).map((texts) => {
  const [, ...runs] = Array.from({ length: 4 }, () => meanMs(texts));
  return runs.sort((a, b) => a - b)[1];
});
console.log(JSON.stringify({ buildMs, ms }));
conn.closeSync();
db.closeSync();
