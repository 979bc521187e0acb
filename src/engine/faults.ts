import { messageOf, type Position } from '../model/diagnostics';
import type { JsonObject } from '../model/json';
import { readVariables } from '../model/packing';
import { Bean } from '../model/values';
import { exceptionOf, LimitError, Thrown } from '../script/errors';

export type FaultCode =
  | 'script-failed'
  | 'expression-failed'
  | 'handler-missing'
  | 'handler-failed'
  | 'task-failed'
  | 'mail-failed'
  | 'call-failed'
  | 'event-failed'
  | 'rule-failed'
  | 'no-transition'
  | 'guard-not-met'
  | 'blocking-task'
  | 'not-allowed'
  | 'unsupported'
  | 'limit'
  | 'internal';

export interface JavaException {
  type: string;
  message: string | null;
  cause?: JavaException;
  /** Its other fields, as the JSON of values. */
  particulars?: JsonObject;
}

/** What went wrong. Unless an exception handler takes it, it becomes an incident. */
export interface Fault {
  code: FaultCode;
  message: string;
  /** What exception handlers are offered. Without it, the fault passes them by. */
  exception?: JavaException;
  /** The codes of the error events that catch it, beside the exception's class. */
  aliases?: string[];
  at?: Position;
}

const JBPM_EXCEPTION = 'org.jbpm.JbpmException';

/** Throws a fault. To a script that caused it, it is an exception that can be caught. */
export class FaultError extends Thrown {
  constructor(readonly fault: Fault) {
    super(exceptionBean(fault.exception ?? { type: JBPM_EXCEPTION, message: fault.message }));
  }
}

/** A fault for which jBPM throws its own exception. */
export function fault(code: FaultCode, message: string, at?: Position): FaultError {
  return new FaultError({ code, message, at, exception: { type: JBPM_EXCEPTION, message } });
}

export function faultOf(error: unknown): Fault {
  if (error instanceof FaultError) return error.fault;
  if (error instanceof LimitError) return { code: 'limit', message: error.message };
  const exception = exceptionIn(error);
  return exception
    ? { code: 'not-allowed', message: exception.message ?? exception.type, exception }
    : { code: 'internal', message: messageOf(error) };
}

export function exceptionIn(error: unknown): JavaException | undefined {
  const read = (bean: Bean, depth: number): JavaException => {
    const [message, cause] = [bean.get('message'), bean.get('cause')];
    return {
      type: bean.type,
      message: typeof message === 'string' ? message.slice(0, 2_000) : null,
      cause: cause instanceof Bean && depth < 5 ? read(cause, depth + 1) : undefined,
    };
  };
  const bean = exceptionOf(error);
  return bean && read(bean, 0);
}

export function exceptionBean({ type, message, cause, particulars = {} }: JavaException): Bean {
  return new Bean(type, {
    ...Object.fromEntries(readVariables(particulars)),
    message,
    cause: cause ? exceptionBean(cause) : null,
  });
}

export type RefusalCode = 'invalid' | 'not-found' | 'forbidden' | 'conflict' | 'unknown-transition';

/** A command that cannot be carried out. It has changed nothing. */
export class Refusal extends Error {
  constructor(
    readonly code: RefusalCode,
    message: string,
  ) {
    super(message);
  }
}
