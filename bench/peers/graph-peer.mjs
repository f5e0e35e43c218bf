// Runs graph workloads on Kuzu or Ladybug.
//
//   node graph-peer.mjs kuzu|ladybug load DB SEPARATOR TABLE=FILE…   nodes first; prints {"ms"}
//   node graph-peer.mjs kuzu|ladybug serve DB                        answers requests, one JSON line each
//
// A request {"query", "params": [{...}, ...], "timeoutMs"} runs once per parameter set. The answer is
// {"ms", "rows": [rows of each run]} or {"error"}. "ms" covers running a prepared statement;
// turning its rows into JavaScript values is left out, so as not to charge the peer for Node.js.
import { openSync, readSync } from 'node:fs';
import { createRequire } from 'node:module';
import { availableParallelism } from 'node:os';
import { createInterface } from 'node:readline';

const [name, verb, path, separator, ...tables] = process.argv.slice(2);
const engine = createRequire(import.meta.url)({ kuzu: 'kuzu', ladybug: '@ladybugdb/core' }[name]);
const db = new engine.Database(path, 6 * 2 ** 30);
const conn = new engine.Connection(db, availableParallelism());
conn.initSync();

const TYPES = { long: 'INT64', double: 'DOUBLE', string: 'STRING', date: 'DATE', datetime: 'TIMESTAMP', boolean: 'BOOL', 'long[]': 'INT64[]', 'string[]': 'STRING[]' };

function tableDefinition([table, file]) {
  const start = Buffer.alloc(500);
  readSync(openSync(file), start);
  const header = start.toString().split(/\r?\n/)[0].split(separator);
  const columns = (fields) => fields.map((f) => f.split(':')).map(([key, type]) => `, ${key} ${TYPES[type]}`).join('');
  if (header[0].startsWith('id:')) return `CREATE NODE TABLE ${table}(id INT64 PRIMARY KEY${columns(header.slice(1))})`;
  const [from, to] = header.slice(0, 2).map((f) => f.match(/\((\w+)\)/)[1]);
  return `CREATE REL TABLE ${table}(FROM ${from} TO ${to}${columns(header.slice(2))})`;
}

function load() {
  const files = tables.map((table) => table.match(/(\w+)=(.*)/).slice(1));
  const definitions = files.map(tableDefinition);
  const start = performance.now();
  for (const definition of definitions) conn.querySync(definition).close();
  for (const [table, file] of files) conn.querySync(`COPY ${table} FROM '${file}' (header=true, escape='"', delim='${separator}')`).close();
  conn.querySync('CHECKPOINT').close();
  return { ms: performance.now() - start };
}

function answer({ query, params, timeoutMs }) {
  conn.setQueryTimeout(timeoutMs);
  const statement = conn.prepareSync(query);
  if (!statement.isSuccess()) return { error: statement.getErrorMessage() };
  let ms = 0;
  const rows = params.map((values) => {
    const start = performance.now();
    const result = conn.executeSync(statement, values ?? {});
    ms += performance.now() - start;
    const columns = result.getColumnNamesSync();
    const table = result.getAllSync().map((row) => columns.map((column) => row[column]));
    result.close();
    return table;
  });
  return { ms, rows };
}

function plain(key, value) {
  if (this[key] instanceof Date) return value.replace('T00:00:00.000Z', '');
  return typeof value === 'bigint' ? Number(value) : value;
}

const print = (value) => console.log(JSON.stringify(value, plain));

if (verb === 'load') print(load());
else {
  for await (const line of createInterface({ input: process.stdin })) {
    try {
      print(answer(JSON.parse(line)));
    } catch (error) {
      print({ error: error.message });
    }
  }
}
conn.closeSync();
db.closeSync();
