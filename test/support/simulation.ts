import { Diagnostics, formatDiagnostic } from '../../src/model/diagnostics';
import { readParameterFile } from '../../src/simulation/parameters/file';
import { setupOf } from '../../src/simulation/parameters/setup';
import { findPaths } from '../../src/simulation/paths';
import { simulate } from '../../src/simulation/running/report';
import { processesIn, Subject } from '../../src/simulation/subject';

export function subjectOf(content: string) {
  const [{ definition, source }] = processesIn({ name: 'p.xml', content });
  return new Subject(definition, source);
}

export const pathsOf = (xml: string, limit?: number) => findPaths(subjectOf(xml).outline, limit);

/** `parameters` is the text of a file, or what that says. */
export function prepared(xml: string, parameters: object | string = {}) {
  const subject = subjectOf(xml);
  const diagnostics = new Diagnostics('p.yaml');
  const text = typeof parameters === 'string' ? parameters : JSON.stringify(parameters);
  const scenario = readParameterFile(text, subject.scenario(), subject.outline, diagnostics);
  const reported = [...subject.diagnostics.list(), ...diagnostics.list()].map(formatDiagnostic);
  return { outline: subject.outline, setup: setupOf(subject.outline, scenario), reported };
}

export function simulated(xml: string, parameters: object | string = {}) {
  const { outline, setup, reported } = prepared(xml, parameters);
  expect(reported).toEqual([]);
  const report = simulate(outline, setup);
  return {
    ...report,
    node: Object.fromEntries(report.nodes.map((node) => [node.id, node])),
    resource: Object.fromEntries(report.resources.map((resource) => [resource.name, resource])),
  };
}

export const gateway = (kind: string, id: string, more = '') => `<${kind}Gateway id="${id}" ${more}/>`;
