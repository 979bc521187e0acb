/** Records as rows of the application's own tables: what jBPM's JPA strategy does for entities. */
import { quoted } from '../model/diagnostics';
import { simpleName } from '../model/values';
import { loadExisting, typeOf } from './origins';
import { Database, isAboutData } from './postgres-database';
import { invalid, Table, type Row, type RowMapping } from './postgres-table';
import type { StorageStrategy } from './strategy';

export interface PostgresOptions {
  /** By default `rows`. */
  name?: string;
  /** A URL, or the options of `pg`'s pool. By default, `PGHOST` and its kin decide. */
  connection?: string | object;
  /** By the `$type` of the records. */
  tables: Record<string, RowMapping>;
}

export interface RowStrategy extends StorageStrategy<Row> {
  /** One that is there already, to be put in a variable. */
  find(type: string, id: string | number | bigint): Promise<Row | null>;
  /** Ends its connections. */
  close(): Promise<void>;
}

/** Takes each record whose type is among the `tables`. It connects, and loads `pg`, when it is first used. */
export function postgresRows({ name = 'rows', connection, tables }: PostgresOptions): RowStrategy {
  const database = new Database(connection);
  const all = Object.entries(tables).map(([type, mapping]) => new Table(type, mapping));
  /** Scripts know a class by its simple name, so either side may lack the package. */
  const tableFor = (type: unknown): Table | undefined =>
    typeof type === 'string'
      ? (all.find((table) => table.type === type) ??
        all.find((table) => simpleName(table.type) === type || table.type === simpleName(type)))
      : undefined;
  const tableOf = (type: unknown): Table => {
    const table = tableFor(type);
    if (!table)
      throw invalid(
        `There is no table for ${String(type)}. There are those for ${quoted(Object.keys(tables))}.`,
      );
    return table;
  };
  const partsOf = (key: string): [Table, string] => {
    const [type, id] = JSON.parse(key) as [string, string];
    return [tableOf(type), id];
  };

  const strategy: RowStrategy = {
    name,
    secret: database.secret,
    accepts: (value) => tableFor(typeOf(value)) !== undefined,

    async store(row, { idempotencyKey, loaded }) {
      const table = tableOf(row.$type);
      const id = await database.once(idempotencyKey, (client) =>
        loaded
          ? table.update(client, partsOf(loaded.key)[1], row, loaded.changed)
          : table.insert(client, row),
      );
      return JSON.stringify([table.type, id]);
    },

    async load(key) {
      const [table, id] = partsOf(key);
      return table.select(await database.pool(), id).catch((error: unknown) => {
        // No row has an id that does not even fit the column.
        if (isAboutData(error)) return null;
        throw error;
      });
    },

    show(row) {
      const { key, mapping } = tableOf(row.$type);
      const fields = [key, ...(mapping.shows ?? [])];
      const missing = fields.filter((field) => !Object.hasOwn(row, field));
      if (missing.length > 0)
        throw new Error(`It is to show ${quoted(missing)}, which ${row.$type} does not have.`);
      return Object.fromEntries(fields.map((field) => [field, row[field]]));
    },

    discard(key, idempotencyKey) {
      const [table, id] = partsOf(key);
      return database.undo(idempotencyKey, (client) => table.delete(client, id));
    },

    find: async (type, id) => loadExisting(strategy, JSON.stringify([tableOf(type).type, String(id)])),
    close: () => database.close(),
  };
  return strategy;
}
