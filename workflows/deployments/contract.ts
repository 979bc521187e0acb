/** What the catalog and its clients agree on. It is stored in Temporal: only add to it. */
import type { RefusalCode } from '../../src/engine/faults';
import type { RuntimeStrategy } from '../../src/model/kjar';
import { RESERVED_ID_PREFIX, type CatalogEntry, type Publication } from '../contract';

export const CATALOG_FORMAT = 1;
/** Continue-as-new carries the catalog as one payload, of which Temporal allows 2 MiB. The rest is room to deactivate. */
export const MAX_CATALOG_SIZE = 1_800_000;

export const FILES_TYPE = 'tokenwayFiles';

export function filesId(taskQueue: string, { key }: StoredFiles, part: number): string {
  return `${RESERVED_ID_PREFIX}${taskQueue}/files/${key}/${part + 1}`;
}

/** Where a deployment's files are: packed together, and cut into parts that each have a workflow. */
export interface StoredFiles {
  key: string;
  parts: number;
}

export interface DeploymentRecord {
  id: number;
  /** A kjar's coordinates, or else what the files were called. */
  name: string;
  /** Of its files and of all that was made of them. */
  digest: string;
  files: StoredFiles;
  /** It has forms or drawings. */
  hasResources?: true;
  /** Only of a kjar. */
  strategy?: RuntimeStrategy;
  /** The id of the rule session that its instances share. */
  session?: string;
  /** Of a kjar that is a release: the digest of its own files, which must never change. */
  release?: string;
  deployedAt: string;
  deployedBy?: string;
  isInactive?: true;
}

export interface Catalog {
  format: number;
  /** Each with the ids of the deployments that hold it, oldest first. */
  entries: (CatalogEntry & { deployments: number[] })[];
  deployments: DeploymentRecord[];
  lastDeployment: number;
  /** The highest version that each process has had undeployed, so that no number is given twice. */
  retired: [process: string, version: number][];
  /** Goes up as the clearing after an undeployment begins, and as it ends. */
  clearings: number;
}

export interface Unit extends Omit<DeploymentRecord, 'id' | 'deployedAt' | 'isInactive'> {
  publications: Publication[];
}

export interface Published {
  deployment: DeploymentRecord & { isNew: boolean };
  entries: (CatalogEntry & { isNew: boolean })[];
}

/** A deployment by its id, all those of a kjar by its coordinates, or one or all versions of a process. */
export type Selector = { deployment: number | string } | { process: string; version?: number };

export type Holding = Pick<CatalogEntry, 'process' | 'version' | 'isInactive'>;
export type ListedDeployment = DeploymentRecord & { holds: Holding[] };
export type ListedVersion = Holding &
  Pick<DeploymentRecord, 'deployedAt' | 'deployedBy'> & { deployment: number };

export interface Listed<T> {
  items: T[];
  hasMore: boolean;
}

/** What a change has done, or would do. */
export interface Affected {
  deployments: number[];
  versions: Holding[];
  /** The shared rule sessions that no deployment has any more. */
  sessions?: string[];
}

/** A query cannot refuse as an update does. */
export type Answered<T> = { answer: T } | { refusal: RefusalCode; message: string };

export interface CatalogQueries {
  /** Of each process the latest version that is active, or else the latest. */
  processes(): CatalogEntry[];
  find(process: string, version?: number): CatalogEntry;
  versions(process: string, limit: number, before?: number): Listed<ListedVersion>;
  deployments(limit: number, before?: number): Listed<ListedDeployment>;
  deployment(selector: Selector): ListedDeployment;
  /** Refuses what `publish` would. Gives the number of clearings, for that. */
  mayPublish(unit: Unit): number;
  mayUndeploy(deployment: number | string): Affected;
}

export interface CatalogUpdates {
  /** `null` if there has been a clearing since, which may have taken what was stored for the unit. */
  publish(unit: Unit, clearings: number): Published | null;
  setActive(selector: Selector, isActive: boolean): Affected;
  undeploy(deployment: number | string): Affected;
}

export function emptyCatalog(): Catalog {
  return {
    format: CATALOG_FORMAT,
    entries: [],
    deployments: [],
    lastDeployment: 0,
    retired: [],
    clearings: 0,
  };
}
