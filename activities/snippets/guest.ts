/**
 * What runs around a JavaScript snippet, inside the sandbox. Under jBPM a snippet meets Java's objects,
 * so lists, maps and records answer to Java's everyday methods here too.
 */
export const GUEST = String.raw`function (json) {
  const { source, variables, instance, process, node, now, actor } = JSON.parse(json);
  const { stringify } = JSON;
  const deeds = [];

  const extend = (prototype, methods) => {
    for (const [name, value] of Object.entries(methods)) Object.defineProperty(prototype, name, { value, writable: true });
  };
  extend(Array.prototype, {
    size() { return this.length; },
    isEmpty() { return this.length === 0; },
    get(index) { return this[index]; },
    add(item) { return this.push(item) > 0; },
    contains(item) { return this.includes(item); },
  });
  extend(String.prototype, {
    equals(other) { return String(this) === other; },
    equalsIgnoreCase(other) { return this.toLowerCase() === String(other).toLowerCase(); },
    isEmpty() { return this.length === 0; },
    contains(part) { return this.includes(part); },
  });
  const method = (fields, name) => {
    const [, verb, first, rest] = /^(get|is|set)([A-Z])(.*)$/.exec(name) ?? [];
    const field = verb && first.toLowerCase() + rest;
    if (name === 'get') return (key) => fields[key] ?? null;
    if (name === 'put') return (key, value) => void (fields[key] = value);
    if (name === 'containsKey') return (key) => key in fields;
    if (verb === 'set') return (value) => void (fields[field] = value);
    return verb && (() => fields[field] ?? null);
  };
  const withMethods = (fields) =>
    new Proxy(fields, { get: (_, name) => (name in fields || typeof name !== 'string' ? fields[name] : method(fields, name)) });
  const read = (value) => {
    if (Array.isArray(value)) return value.map(read);
    if (typeof value !== 'object' || value === null) return value;
    if (typeof value.$date === 'string') return new Date(value.$date);
    return withMethods(Object.fromEntries(Object.entries(value).map(([key, item]) => [key, read(item)])));
  };
  const write = (value) =>
    JSON.parse(stringify([value], function (key, item) { return this[key] instanceof Date ? { $date: item } : item; }))[0];

  const values = new Map(Object.entries(variables).map(([name, value]) => [name, read(value)]));
  const given = [...values].filter(([, value]) => typeof value === 'object').map(([name, value]) => [name, value, stringify(write(value))]);
  const access = {
    getVariable: (name) => values.get(name) ?? null,
    setVariable(name, value) {
      values.set(name, value);
      deeds.push({ kind: 'set', name: String(name), value });
    },
  };
  const signal = (name, value, to) => void deeds.push({ kind: 'signal', name: String(name), value, instance: to && String(to) });
  const runtime = { signalEvent: signal, getGlobal: access.getVariable };
  const kcontext = withMethods({
    ...access,
    processInstance: withMethods({ ...access, id: instance, processId: process, signalEvent: (name, value) => signal(name, value, instance) }),
    nodeInstance: withMethods({ ...access, nodeName: node }),
    kieRuntime: runtime,
    knowledgeRuntime: runtime,
  });
  const println = (...parts) => void deeds.push({ kind: 'print', text: parts.join(' ') + '\n' });
  const System = { out: { println }, currentTimeMillis: () => now };
  const java = { lang: { System }, util: { Date, ArrayList: Array, HashMap: function () { return withMethods({}); } } };
  const SecurityHelper = { getAuthenticatedActorId: () => actor ?? null };
  Object.assign(globalThis, { SecurityHelper, kcontext, context: kcontext, print: println, console: { log: println }, java }, Object.fromEntries(values));

  const outcome = {};
  try {
    // A condition may be an expression, or statements with a return.
    const value = /(^|[;{}]|\bif\b.*\))\s*return\b/m.test(source) && !/\bfunction\b|=>/.test(source) ? Function(source)() : (0, eval)(source);
    outcome.value = typeof value === 'function' ? null : write(value);
  } catch (error) {
    outcome.thrown = String(error);
  }
  const changed = given.filter(([, value, before]) => stringify(write(value)) !== before).map(([name, value]) => ({ kind: 'set', name, value, inPlace: true }));
  return stringify({ ...outcome, deeds: [...changed, ...deeds].map((deed) => ({ ...deed, value: write(deed.value) })) });
}`;
