// Runs SQL statements in DuckDB, and prints the rows of the last as a JSON array of arrays.
import { DuckDBInstance } from '@duckdb/node-api';

const connection = await (await DuckDBInstance.create()).connect();
const statements = process.argv.slice(2);
const query = statements.pop();
for (const statement of statements) await connection.run(statement);
const result = await connection.runAndReadAll(`SELECT to_json(row)::VARCHAR FROM (${query}) row`);
console.log(JSON.stringify(result.getRows().map(([row]) => Object.values(JSON.parse(row)))));
