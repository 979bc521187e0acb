import { DecimalError } from '../model/decimal';
import { Bean } from '../model/values';
import { TimeError } from '../time/duration';

/** What Java would not have compiled: an unknown name or method, operands that do not fit. No `catch` sees it. */
export class ScriptError extends Error {}

export class ScriptSyntaxError extends ScriptError {
  constructor(
    message: string,
    /** Where in the source, from 0. */
    readonly offset: number,
  ) {
    super(message);
  }
}

/** A script went past a limit. Neither a `catch` nor an exception handler may swallow that. */
export class LimitError extends Error {}

/** A Java exception in flight. */
export class Thrown extends Error {
  constructor(readonly exception: Bean) {
    super(exception.type);
  }
}

/** Makes an exception to throw. A class name without a package is one of `java.lang`. */
export function javaException(type: string, message: string | null): Thrown {
  return new Thrown(new Bean(type.includes('.') ? type : `java.lang.${type}`, { message }));
}

/** The Java exception that an error stands for, if any. */
export function exceptionOf(error: unknown): Bean | undefined {
  if (error instanceof DecimalError) return javaException('ArithmeticException', error.message).exception;
  if (error instanceof TimeError) return javaException('IllegalArgumentException', error.message).exception;
  return error instanceof Thrown ? error.exception : undefined;
}
