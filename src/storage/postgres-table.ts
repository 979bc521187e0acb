/** How records of one type are read from a table, and written to it. */
import { types } from 'node:util';
import type { PoolClient } from 'pg';
import { TokenwayError } from '../client/errors';
import { quoted } from '../model/diagnostics';
import { own } from '../model/json';
import { fromJavaScript, withoutTags } from '../model/plain';

export interface RowMapping {
  /** Such as `orders` or `shop.orders`. */
  table: string;
  /** The field that has the primary key. By default `id`. */
  key?: string;
  /** By field, the only columns that are read and written. By default all are, with `placed_at` as `placedAt`. */
  columns?: Record<string, string>;
  /** The fields that scripts, conditions and views see, beside the key. */
  shows?: string[];
}

export type Row = { $type: string } & Record<string, unknown>;

interface Column {
  name: string;
  isJson: boolean;
  hasDefault: boolean;
}

const COLUMNS = `
  SELECT attname AS name, atttypid IN ('json'::regtype, 'jsonb'::regtype) AS "isJson",
    atthasdef OR attidentity <> '' AS "hasDefault"
  FROM pg_attribute WHERE attrelid = $1::regclass AND attnum > 0 AND NOT attisdropped`;

const identifier = (name: string): string => `"${name.replaceAll('"', '""')}"`;
const camelCase = (name: string): string =>
  name.replace(/(?<=[^_])_([a-z])/g, (_, letter: string) => letter.toUpperCase());
export const invalid = (message: string): Error => new TokenwayError('invalid', message);

function parameterFor({ isJson }: Column, value: unknown): unknown {
  if (types.isUint8Array(value)) return Buffer.from(value);
  const plain = withoutTags(fromJavaScript(value));
  return isJson && plain !== null ? JSON.stringify(plain) : plain;
}

export class Table {
  readonly key: string;
  private readonly name: string;
  private readonly keyColumn: string;

  constructor(
    readonly type: string,
    readonly mapping: RowMapping,
  ) {
    const { table, key = 'id', columns } = mapping;
    if (typeof table !== 'string') throw new Error(`The rows of ${type} need a "table".`);
    if (columns && !own(columns, key)) throw new Error(`The "columns" of ${type} lack its key, "${key}".`);
    this.key = key;
    this.name = table.split('.').map(identifier).join('.');
    this.keyColumn = identifier(
      columns?.[key] ?? key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
    );
  }

  async select(client: Pick<PoolClient, 'query'>, id: string): Promise<Row | null> {
    const list =
      Object.values(this.mapping.columns ?? {})
        .map(identifier)
        .join(', ') || '*';
    const sql = `SELECT ${list} FROM ${this.name} WHERE ${this.keyColumn} = $1`;
    const [row] = (await client.query<Record<string, unknown>>(sql, [id])).rows;
    if (!row) return null;
    const fields = Object.entries(row).map(
      ([column, value]) => [this.fieldOf(column) ?? column, value] as const,
    );
    return { $type: this.type, ...Object.fromEntries(fields) };
  }

  /** Never an upsert: a value that merely says an id must not reach the row that has it. */
  async insert(client: PoolClient, { $type: _, ...row }: Row): Promise<string> {
    const fields = Object.keys(row).filter(
      (field) => row[field] !== undefined && (field !== this.key || row[field] !== null),
    );
    const columns = await this.columnsFor(client, fields);
    if (columns[fields.indexOf(this.key)]?.hasDefault)
      throw invalid(
        `The database gives a new ${this.type} its "${this.key}". For a row that exists, use find().`,
      );
    const content = `(${columns.map(({ name }) => identifier(name)).join(', ')}) VALUES (${columns.map((__, index) => `$${index + 1}`).join(', ')})`;
    const { rows } = await client.query<{ id: string }>(
      `INSERT INTO ${this.name} ${fields.length > 0 ? content : 'DEFAULT VALUES'} RETURNING ${this.keyColumn}::text AS id`,
      columns.map((column, index) => parameterFor(column, row[fields[index] ?? ''])),
    );
    return rows[0]?.id ?? '';
  }

  /** Only the fields that were changed, so that what others have written to the rest stays. */
  async update(client: PoolClient, id: string, row: Row, fields: string[]): Promise<string> {
    if (fields.includes(this.key))
      throw invalid(`The "${this.key}" of a stored ${this.type} cannot be changed.`);
    const columns = await this.columnsFor(client, fields);
    const { rowCount } = await client.query(
      `UPDATE ${this.name} SET ${columns.map(({ name }, index) => `${identifier(name)} = $${index + 2}`).join(', ')} WHERE ${this.keyColumn} = $1`,
      [id, ...columns.map((column, index) => parameterFor(column, row[fields[index] ?? '']))],
    );
    if (!rowCount) throw invalid(`The ${this.type} ${id} is no longer there.`);
    return id;
  }

  delete(client: PoolClient, id: string): Promise<unknown> {
    return client.query(`DELETE FROM ${this.name} WHERE ${this.keyColumn} = $1`, [id]);
  }

  private fieldOf(column: string): string | undefined {
    const { columns } = this.mapping;
    return columns ? Object.keys(columns).find((field) => columns[field] === column) : camelCase(column);
  }

  /** Asked each time, since a table changes over the years. A value's field names thus never reach the SQL. */
  private async columnsFor(client: PoolClient, fields: string[]): Promise<Column[]> {
    const { rows } = await client.query<Column>(COLUMNS, [this.name]);
    const byField = new Map(
      rows.flatMap((column) => [this.fieldOf(column.name) ?? []].flat().map((field) => [field, column])),
    );
    return fields.map((field) => {
      const column = byField.get(field);
      if (!column)
        throw invalid(`${this.type} has no field "${field}". It has ${quoted(byField.keys(), 30)}.`);
      return column;
    });
  }
}
