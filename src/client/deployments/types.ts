import type { MavenSettings } from '../../maven/settings';
import type { Diagnostic } from '../../model/diagnostics';
import type { RuntimeStrategy } from '../../model/kjar';
import type { SourceFile } from '../../readers/source-file';
import type { DeployedWindows } from '../windows/types';

export type { MavenSettings, RuntimeStrategy };

/** The path of a file or a folder, a file's content, or a kjar's `group:artifact:version`. */
export type DeploySource = string | SourceFile | { coordinates: string };

export interface DeployOptions {
  /** What lists call it. By default, what its files or folders are called. A kjar is called by its coordinates. */
  name?: string;
  /** Makes one rule set of all the rule files, whatever their packages. */
  ruleSet?: string;
  /** Of a kjar. By default, those that its `kmodule.xml` marks as the default. */
  kbase?: string;
  ksession?: string;
  /** Of a kjar. By default that of its deployment descriptor, or else `per-instance`. */
  strategy?: RuntimeStrategy;
  /** Its repositories take the place of the client's. Never let a stranger choose them. */
  maven?: MavenSettings;
}

/** What deploying has done. */
export interface Deployment {
  /** `null` where there were only policies of schedule windows. */
  id: number | null;
  name: string;
  /** False where the same content was deployed already. `id` is then that deployment's. */
  isNew: boolean;
  /** The id of the rule session that its instances share. */
  session?: string;
  processes: { process: string; version: number; isNew: boolean }[];
  ruleSets: { ruleSet: string; version: number; isNew: boolean }[];
  /** Only where the files have policies of schedule windows, or their DSLs. */
  windows?: DeployedWindows;
  /** Warnings. An error refuses the deployment. */
  diagnostics: Diagnostic[];
}

export interface Versions {
  processes: { process: string; version: number; isActive: boolean }[];
  ruleSets: { ruleSet: string; version: number; isActive: boolean }[];
}

export interface DeploymentView extends Versions {
  id: number;
  name: string;
  /** `null` unless it is a kjar, whose name is then its coordinates. */
  strategy: RuntimeStrategy | null;
  /** The id of the rule session that its instances share. */
  session: string | null;
  isActive: boolean;
  deployedAt: string;
  deployedBy: string | null;
}

export interface DeployedVersion {
  version: number;
  isActive: boolean;
  /** The first of the deployments that hold it. */
  deployment: number;
  deployedAt: string;
  deployedBy: string | null;
}

export type Versioned = { process: string } | { ruleSet: string };

/** A deployment, by its id or a kjar's coordinates; or a process or a rule set, with or without a version. */
export type DeploymentTarget = { deployment: number | string } | (Versioned & { version?: number });

/** The deployments and versions that a call has changed. */
export interface DeploymentChange extends Versions {
  deployments: number[];
}

export interface UndeployOptions {
  /** Although instances of its versions are running. */
  force?: boolean;
}

export interface DeployedFile {
  /** With `/`. Among a whole deployment's files, an archive's entries are under the archive's name. */
  path: string;
  size: number;
  sha256: string;
  /** A process or a rule set was read from it. The others are forms, drawings and the like. */
  isSource: boolean;
}
