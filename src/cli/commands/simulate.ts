import { existsSync } from 'node:fs';
import path from 'node:path';
import { TokenwayError } from '../../client/errors';
import { Diagnostics, formatDiagnostic, hasErrors, quoted, withoutRepeats } from '../../model/diagnostics';
import { readSourceFile, readTextFile } from '../../readers/files';
import { MAX_INSTANCES } from '../../simulation/limits';
import { parameterFileOf, readParameterFile } from '../../simulation/parameters/file';
import type { Scenario } from '../../simulation/parameters/scenario';
import { setupOf } from '../../simulation/parameters/setup';
import type { Simulation } from '../../simulation/results';
import { simulate as run } from '../../simulation/running/report';
import { processesIn, refusalOf, Subject } from '../../simulation/subject';
import { numberText } from '../../simulation/wording';
import { loadConfig } from '../../worker/configuration/load';
import { print, printError, printJson } from '../output';
import { comparisonText, reportText } from '../simulation-views';

export interface SimulateOptions {
  config?: string;
  process?: string;
  scenario?: string;
  parameters?: string;
  compare?: string;
  instances?: number;
  seed?: number;
  printParameters?: boolean;
  json?: boolean;
}

function withFile(file: string | undefined, under: Scenario, { outline }: Subject): Scenario {
  if (file === undefined) return under;
  const diagnostics = new Diagnostics(file);
  const named = { ...under, name: path.parse(file).name };
  const scenario = readParameterFile(readTextFile(file), named, outline, diagnostics);
  if (hasErrors(diagnostics.list())) throw refusalOf(diagnostics.list());
  return scenario;
}

function scenariosOf(subject: Subject, { scenario, parameters, compare }: SimulateOptions): Scenario[] {
  const first = withFile(parameters, subject.scenario(scenario), subject);
  if (compare === undefined) return [first];
  const isInFile = !existsSync(compare) && subject.bpsim.scenario(compare) !== undefined;
  if (!isInFile) return [first, withFile(compare, first, subject)];
  const other = subject.scenario(compare);
  return [first, { ...withFile(parameters, other, subject), name: other.name }];
}

export async function simulate(file: string, options: SimulateOptions): Promise<void> {
  const { instances, seed } = options;
  if (instances !== undefined && (instances < 1 || instances > MAX_INSTANCES))
    throw new TokenwayError('invalid', `--instances must be from 1 to ${numberText(MAX_INSTANCES)}.`);
  if (seed !== undefined && seed < 0) throw new TokenwayError('invalid', '--seed must not be negative.');
  const { modules } = (await loadConfig(options.config)).config;
  const [{ definition, source }, ...others] = processesIn(readSourceFile(file), options.process, { modules });
  if (others.length > 0)
    printError(
      `This is "${definition.name}". --process chooses ${quoted(others.map((each) => each.definition.name))}.`,
    );
  const subject = new Subject(definition, source);
  const setups = scenariosOf(subject, options).map((scenario) =>
    setupOf(subject.outline, {
      ...scenario,
      ...(instances !== undefined && { instances, period: undefined }),
      seed: seed ?? scenario.seed,
    }),
  );
  const diagnostics = withoutRepeats(subject.diagnostics.list());
  if (!options.json) for (const each of diagnostics) printError(formatDiagnostic(each));
  if (options.printParameters)
    return print(
      setups
        .map((setup) => parameterFileOf(setup, subject.outline))
        .join('---\n')
        .trimEnd(),
    );
  const reports = setups.map((setup) => run(subject.outline, setup));
  if (options.json) return printJson({ reports, diagnostics } satisfies Simulation);
  const [first, second] = reports;
  if (first) print(second ? comparisonText(first, second) : reportText(first));
}
