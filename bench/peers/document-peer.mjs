// Times one SQL query on DuckDB, over a table of JSON documents that it loads the first time.
//
//   node document-peer.mjs DATABASE JSON_LINES THREADS RUNS SQL
//
// Prints {"ms": the median after a warm-up, "rows": […]}.
import { DuckDBInstance } from '@duckdb/node-api';

const [path, lines, threads, runs, sql] = process.argv.slice(2);
const instance = await DuckDBInstance.create(path, { threads });
const connection = await instance.connect();
await connection.run(
  `CREATE TABLE IF NOT EXISTS papers AS SELECT json AS doc FROM read_ndjson_objects('${lines.replaceAll("'", "''")}')`);
await connection.run('CHECKPOINT');

const times = [];
let rows;
for (let i = 0; i <= Number(runs); i++) {
  const start = performance.now();
  rows = (await connection.runAndReadAll(sql)).getRows();
  if (i > 0) times.push(performance.now() - start);
}
times.sort((a, b) => a - b);
console.log(JSON.stringify({ ms: times[times.length >> 1], rows }, (_, v) => (typeof v === 'bigint' ? Number(v) : v)));
connection.closeSync();
instance.closeSync();
