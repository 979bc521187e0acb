import { simpleName } from '../model/values';

/** Each exception class that scripts and exception handlers are likely to name, under its superclass. */
const SUBCLASSES: Record<string, string> = {
  'java.lang.Throwable': 'Exception Error',
  'java.lang.Error': 'AssertionError',
  'java.lang.Exception':
    'RuntimeException InterruptedException ClassNotFoundException java.io.IOException java.text.ParseException java.sql.SQLException',
  'java.io.IOException': 'java.io.FileNotFoundException java.net.ConnectException',
  'java.lang.RuntimeException':
    'ArithmeticException ClassCastException IllegalArgumentException IllegalStateException IndexOutOfBoundsException NegativeArraySizeException NullPointerException SecurityException UnsupportedOperationException java.util.NoSuchElementException java.util.ConcurrentModificationException org.jbpm.JbpmException',
  'java.lang.IllegalArgumentException':
    'NumberFormatException java.util.regex.PatternSyntaxException java.util.IllegalFormatException',
  'java.lang.IndexOutOfBoundsException': 'ArrayIndexOutOfBoundsException StringIndexOutOfBoundsException',
  'org.jbpm.JbpmException': 'org.jbpm.graph.def.DelegationException org.jbpm.jpdl.el.ELException',
};

const KNOWN = new Map<string, { name: string; superclass?: string }>([
  ['Throwable', { name: 'java.lang.Throwable' }],
]);
for (const [superclass, names] of Object.entries(SUBCLASSES)) {
  for (const name of names.split(' '))
    KNOWN.set(simpleName(name), { name: name.includes('.') ? name : `java.lang.${name}`, superclass });
}

export function isExceptionClass(name: string): boolean {
  return /(Exception|Error|Throwable)$/.test(name);
}

export function exceptionClassName(name: string): string {
  return name.includes('.') ? name : (KNOWN.get(name)?.name ?? name);
}

/** Classes are compared by simple name. One of the application's counts as a RuntimeException. */
export function exceptionExtends(name: string, ancestor: string): boolean {
  const wanted = simpleName(ancestor);
  for (let current: string | undefined = name; current !== undefined;) {
    if (simpleName(current) === wanted) return true;
    const known = KNOWN.get(simpleName(current));
    current = known ? known.superclass : 'java.lang.RuntimeException';
  }
  return false;
}
