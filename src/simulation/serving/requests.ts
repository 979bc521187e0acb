/** What a gateway asks of a thread. All of it is plain data. */
import { TokenwayError } from '../../client/errors';
import type { Definition } from '../../model/definition';
import { withoutRepeats } from '../../model/diagnostics';
import type { SourceFile } from '../../readers/source-file';
import { SERVED } from '../limits';
import { layered, type Scenario } from '../parameters/scenario';
import type { Objection, Parameters } from '../parameters/schema';
import { setupOf } from '../parameters/setup';
import { findPaths } from '../paths';
import type { Paths, Preparation, Simulation } from '../results';
import { simulate } from '../running/report';
import { processesIn, Subject } from '../subject';

export interface Origin {
  source: Pick<SourceFile, 'name' | 'content'>;
  process?: string;
  /** Of a deployed version, which may have needed other files to be read. */
  definition?: Definition;
}

export interface Requests {
  paths: { asks: { limit?: number }; gets: Paths };
  preparation: { asks: { scenario?: string }; gets: Preparation };
  simulation: {
    asks: { scenario?: string; parameters?: Parameters; compare?: Parameters };
    gets: Simulation;
  };
}

export type Request = {
  [K in keyof Requests]: { kind: K; origin: Origin } & Requests[K]['asks'];
}[keyof Requests];

export type Reply =
  | { answer: Requests[keyof Requests]['gets'] }
  | { objections: Objection[] }
  | { refusal: Pick<TokenwayError, 'code' | 'message' | 'diagnostics'> };

function subjectOf({ source, process, definition }: Origin): Subject {
  const [read] = definition ? [{ definition, source }] : processesIn(source, process);
  return new Subject(read.definition, read.source);
}

function answer(request: Request): Reply {
  const subject = subjectOf(request.origin);
  const { outline } = subject;
  if (request.kind === 'paths') return { answer: findPaths(outline, request.limit) };
  const stated = subject.scenario(request.scenario);
  const diagnostics = withoutRepeats(subject.diagnostics.list());
  if (request.kind === 'preparation')
    return {
      answer: {
        setup: setupOf(outline, stated, SERVED.instances),
        scenarios: subject.bpsim.names,
        diagnostics,
      },
    };

  const objections: Objection[] = [];
  const over = (under: Scenario, field: string, layer: Parameters): Scenario => {
    const found: Objection[] = [];
    const scenario = layered(under, layer, outline, found);
    objections.push(...found.map((each) => ({ ...each, path: [field, ...each.path] })));
    return scenario;
  };
  const first = over(stated, 'parameters', request.parameters ?? {});
  const second = request.compare && over({ ...first, name: 'alternative' }, 'compare', request.compare);
  if (objections.length > 0) return { objections };
  const setups = (second ? [first, second] : [first]).map((each) => setupOf(outline, each, SERVED.instances));
  return { answer: { reports: setups.map((setup) => simulate(outline, setup)), diagnostics } };
}

export function replyTo(request: Request): Reply {
  try {
    return answer(request);
  } catch (error) {
    if (!(error instanceof TokenwayError)) throw error;
    return { refusal: { code: error.code, message: error.message, diagnostics: error.diagnostics } };
  }
}
