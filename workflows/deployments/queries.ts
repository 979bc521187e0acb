import { Refusal } from '../../src/engine/faults';
import { publish, undeploy } from './changes';
import type { Answered, Catalog, CatalogQueries } from './contract';
import { findDeployment, listDeployments, listVersions } from './lists';
import { currentEntries, findEntry, plainEntry } from './versions';

/** To try a change on. */
export function copyOf(catalog: Catalog): Catalog {
  return JSON.parse(JSON.stringify(catalog)) as Catalog;
}

export function queriesOf(catalog: Catalog): CatalogQueries {
  return {
    processes: () => currentEntries(catalog).map(plainEntry),
    find: (process, version) => plainEntry(findEntry(catalog, process, version)),
    versions: (process, limit, before) => listVersions(catalog, process, limit, before),
    deployments: (limit, before) => listDeployments(catalog, limit, before),
    deployment: (selector) => findDeployment(catalog, selector),
    mayPublish(unit) {
      publish(copyOf(catalog), unit, new Date(0).toISOString());
      return catalog.clearings;
    },
    mayUndeploy: (deployment) => undeploy(copyOf(catalog), deployment),
  };
}

export function answerOf(catalog: Catalog, query: keyof CatalogQueries, args: unknown[]): Answered<unknown> {
  try {
    return { answer: (queriesOf(catalog)[query] as (...given: unknown[]) => unknown)(...args) };
  } catch (error) {
    if (error instanceof Refusal) return { refusal: error.code, message: error.message };
    throw error;
  }
}
