/** From a condition's sentence to DRL, by the users' DSL and then the built-in one. */
import { Diagnostics } from '../../model/diagnostics';
import { readMapping, type DslEntry } from '../../rules/dsl/mapping';
import { ExpansionError, substitute } from '../../rules/dsl/substitution';
import { parseConditions } from '../../rules/parsing';
import { ScriptSyntaxError } from '../../script/errors';
import { Mistake, type Problem } from '../policy/policy';
import { METRIC_EVENT, readingsOf, ruleBaseOf, type Reading } from './rules';
import { nearestSentence } from './suggestion';

export interface Condition {
  sentence: string;
  drl: string;
  readings: Reading[];
}

const OPERATOR = '{operator:<=|>=|==|!=|<|>} {metric_value:-?\\d+(?:\\.\\d+)?(?:[eE][-+]?\\d+)?}';
const WINDOW = '{window_time:(?=\\d)(?:\\d+d)?(?:\\d+h)?(?:\\d+m)?(?:\\d+s)?(?:\\d+ms)?}';
const EVENTS = `${METRIC_EVENT}( label == "{metric_label}", $value : doubleValue )`;

/** The comparison is a condition of its own, so that all thresholds on one average share its working out. */
function comparing(window: string): string {
  const measure = `Number( $measure : doubleValue ) from accumulate( ${EVENTS} over window:${window}, average( $value ) )`;
  return `( ${measure} and eval( $measure {operator} {metric_value}d ) )`;
}

/** One release of the original quotes a label in one way, and one in the other. */
const BUILT_IN = ['"{metric_label:[^"\\\\]+}"', `'{metric_label:[^'"\\\\]+}'`]
  .flatMap((label) => [
    `[when]I've got a recent value for metric ${label}=${EVENTS} over window:length(1)`,
    `[when]Last known metric ${label} is ${OPERATOR}=${comparing('length(1)')}`,
    `[when]Average value for metric ${label} during last ${WINDOW} is ${OPERATOR}=${comparing('time({window_time})')}`,
  ])
  .join('\n');

const MAX_DRL_LENGTH = 10_000;

/** The sentences that there are. Users' come first, so that theirs can stand for built-in ones. */
export class Phrasebook {
  private readonly own: DslEntry[];
  private readonly entries: DslEntry[];

  constructor(dsls: readonly string[] = []) {
    const entriesOf = (text: string): DslEntry[] =>
      readMapping(text, new Diagnostics('')).filter(({ section }) => section !== 'then');
    this.own = dsls.flatMap(entriesOf);
    this.entries = [...this.own, ...entriesOf(BUILT_IN)];
  }

  /** The conditions are whole only if there is no problem. */
  read(sentences: readonly string[]): { conditions: Condition[]; problems: Problem[] } {
    const problems: Problem[] = [];
    const conditions = sentences.flatMap((sentence, index) => {
      try {
        return this.condition(sentence);
      } catch (error) {
        if (!(error instanceof Mistake || error instanceof ExpansionError)) throw error;
        const hint = error instanceof Mistake ? error.hint : 'Mend that entry of the DSL.';
        problems.push({ path: ['conditions', index], message: error.message, hint });
        return [];
      }
    });
    return { conditions, problems };
  }

  private condition(sentence: string): Condition {
    const drl = substitute(sentence, this.entries);
    const fault = drl === undefined ? '' : faultIn(drl);
    if (drl !== undefined && fault === undefined)
      return { sentence, drl, readings: readingsOf(ruleBaseOf([drl])) };
    const works = (candidate: string): boolean =>
      faultIn(substitute(candidate, this.entries) ?? '') === undefined;
    const meant = nearestSentence(sentence, this.own, works);
    // Where a sentence of the users' own has been applied, the fault may as well be in the DSL.
    if (
      drl !== undefined &&
      drl.includes(METRIC_EVENT) &&
      substitute(sentence, this.own)?.includes(METRIC_EVENT)
    )
      throw new Mistake(
        `The sentence "${sentence}" does not give a valid condition. ${fault ?? ''}`,
        `It stands for: ${drl.replace(/\s+/g, ' ').slice(0, 500)}${meant === sentence ? '' : `; the nearest sentence is: ${meant}`}`,
      );
    throw new Mistake(`No sentence of the DSL fits: ${sentence}.`, `The nearest is: ${meant}`);
  }
}

function faultIn(drl: string): string | undefined {
  if (drl.length > MAX_DRL_LENGTH) return `It is longer than ${MAX_DRL_LENGTH} characters.`;
  try {
    if (parseConditions(drl).length === 0) return 'It is empty.';
  } catch (error) {
    if (error instanceof ScriptSyntaxError) return `${error.message}.`;
    throw error;
  }
  const { problems, needs } = ruleBaseOf([drl]).findings;
  const [[problem], [need]] = [problems, needs];
  if (problem) return `${problem.message} ${problem.hint}`;
  return need && `It needs the class ${need.class}, and conditions have only ${METRIC_EVENT}.`;
}
