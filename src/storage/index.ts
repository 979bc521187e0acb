/** `tokenway/storage`: strategies that keep values outside Temporal, for `storage` in the configuration. */
export {
  documents,
  type DocumentDraft,
  type DocumentStore,
  type DocumentStrategy,
  type DocumentVersion,
  type NewDocument,
  type StoredDocument,
  type Versioning,
} from './documents';
export { folderStore } from './folder';
export { loadExisting } from './origins';
export { postgresRows, type PostgresOptions, type RowStrategy } from './postgres';
export type { Row, RowMapping } from './postgres-table';
export type { StorageStrategy, Storing } from './strategy';
