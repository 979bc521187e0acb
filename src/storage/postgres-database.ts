/** The connections to PostgreSQL, and the one table of Tokenway's own, which has the secret and makes writes safe to repeat. */
import { randomBytes } from 'node:crypto';
import type { Pool, PoolClient, PoolConfig } from 'pg';
import { TokenwayError } from '../client/errors';
import { Decimal } from '../model/decimal';
import { messageOf } from '../model/diagnostics';
import { plainValue, toJavaScript } from '../model/plain';
import { remembered } from './remembered';

const CREATE = `
  SELECT pg_advisory_xact_lock(hashtext('tokenway_storage'));
  CREATE TABLE IF NOT EXISTS tokenway_storage (
    id text PRIMARY KEY, value text, is_repeated boolean NOT NULL DEFAULT false, at timestamptz DEFAULT now())`;
const FORGETTING_INTERVAL = 60 * 60 * 1000;

/** By the ids of types. Left to itself, `pg` gives these as text, or in the time zone of the machine. */
const PARSERS: Partial<Record<number, (text: string) => unknown>> = {
  20: (text) => (Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text)),
  1700: (text) => toJavaScript(plainValue(Decimal.parse(text) ?? text)),
  1082: (text) => text,
  1114: (text) => (/^\d{4}-[\d :.-]+$/.test(text) ? new Date(`${text.replace(' ', 'T')}Z`) : text),
  1186: (text) => text,
};

export class Database {
  private forgotAt = 0;
  private made: Pool | undefined;

  constructor(private readonly connection: string | object | undefined) {}

  readonly pool = remembered(async (): Promise<Pool> => {
    const { Pool, types } = await import('pg');
    const given: PoolConfig | undefined =
      typeof this.connection === 'string' ? { connectionString: this.connection } : this.connection;
    const getTypeParser = (id: Parameters<typeof types.getTypeParser>[0]): unknown =>
      PARSERS[id] ?? types.getTypeParser(id);
    const limits = { connectionTimeoutMillis: 10_000, query_timeout: 30_000, allowExitOnIdle: true };
    // A connection that breaks while it is idle is replaced, and one that is in use fails its query.
    const pool = (this.made ??= new Pool({ ...limits, ...given, types: { getTypeParser } })
      .on('error', () => undefined)
      .on('connect', (client) => client.on('error', () => undefined)));
    // Where the table has been made for it, the role needs no right to make one.
    const { rows } = await pool.query<{ found: string | null }>(
      `SELECT to_regclass('tokenway_storage') AS found`,
    );
    if (!rows[0]?.found) await pool.query(CREATE);
    return pool;
  });

  readonly secret = remembered(async (): Promise<string> => {
    const { rows } = await (
      await this.pool()
    ).query<{ value: string }>(
      `INSERT INTO tokenway_storage (id, value, at) VALUES ('secret', $1, NULL)
       ON CONFLICT (id) DO UPDATE SET at = NULL RETURNING value`,
      [randomBytes(32).toString('base64url')],
    );
    return rows[0]?.value ?? '';
  });

  /** Does the work, in a transaction, unless it has been done under this id. A racer waits for the first. */
  async once(id: string, work: (client: PoolClient) => Promise<string>): Promise<string> {
    await this.forgetOld();
    return this.transaction(async (client) => {
      const { rows } = await client.query<{ value: string | null }>(
        'INSERT INTO tokenway_storage (id) VALUES ($1) ON CONFLICT (id) DO UPDATE SET is_repeated = true RETURNING value',
        [id],
      );
      if (rows[0]?.value) return rows[0].value;
      const value = await work(client);
      await client.query('UPDATE tokenway_storage SET value = $2 WHERE id = $1', [id, value]);
      return value;
    });
  }

  /** Undoes such work, unless another call has been told of it. */
  undo(id: string, work: (client: PoolClient) => Promise<unknown>): Promise<void> {
    return this.transaction(async (client) => {
      const { rowCount } = await client.query(
        'DELETE FROM tokenway_storage WHERE id = $1 AND NOT is_repeated',
        [id],
      );
      if (rowCount) await work(client);
    });
  }

  async close(): Promise<void> {
    await this.made?.end();
  }

  private async forgetOld(): Promise<void> {
    if (Date.now() - this.forgotAt < FORGETTING_INTERVAL) return;
    this.forgotAt = Date.now();
    await (await this.pool()).query(`DELETE FROM tokenway_storage WHERE at < now() - interval '30 days'`);
  }

  private async transaction<T>(work: (client: PoolClient) => Promise<T>): Promise<T> {
    const client = await (await this.pool()).connect();
    try {
      await client.query('BEGIN');
      const result = await work(client);
      await client.query('COMMIT');
      client.release();
      return result;
    } catch (error) {
      // Closing the connection rolls back, also where it no longer answers.
      client.release(true);
      throw isAboutData(error) ? new TokenwayError('invalid', `${messageOf(error)}.`) : error;
    }
  }
}

/** A value that does not fit its column, breaks a constraint, or is for a column that the database fills. */
export function isAboutData(error: unknown): boolean {
  return /^(2[23]...|428C9)$/.test(String((Object(error) as { code?: unknown }).code));
}
