// The surface that is not TypeScript: a line for each flag, field, signal and key.
const { z } = require('zod');
const { openAccess } = require('../../dist/src/access/open');
const { createProgram } = require('../../dist/src/cli/program');
const { COMMANDS } = require('../../dist/src/engine/commands');
const { DESCRIPTIONS } = require('../../dist/src/engine/questions');
const { Authentication } = require('../../dist/src/gateway/authentication');
const { routeTable } = require('../../dist/src/gateway/routes');
const { configSchema } = require('../../dist/src/worker/configuration/schema');

/** The fields of a JSON Schema, by their paths. One that has a name of its own is listed once, under that. */
function* fieldsOf(at, schema) {
  const { $ref, properties = {}, required = [], items, additionalProperties: others, anyOf, oneOf } = schema;
  if ($ref) return yield `${at}: ${$ref.split('/').at(-1).replace(/^__.*/, 'nested')}`;
  if (anyOf ?? oneOf) for (const each of anyOf ?? oneOf) yield* fieldsOf(at, each);
  else
    for (const value of schema.enum ?? [schema.const])
      yield `${at}: ${JSON.stringify(value) ?? schema.type ?? 'any'}`;
  for (const [name, field] of Object.entries(properties))
    yield* fieldsOf(`${at}.${name}${required.includes(name) ? '' : '?'}`, field);
  if (items) yield* fieldsOf(`${at}[]`, items);
  if (Object.keys(others ?? {}).length > 0) yield* fieldsOf(`${at}.*`, others);
}

function schemaLines(at, schema, io) {
  if (!schema) return [];
  const { $defs = {}, ...json } = z.toJSONSchema(schema, { io, unrepresentable: 'any' });
  const named = Object.entries($defs).filter(([name]) => !name.startsWith('__'));
  const own =
    json.id === undefined
      ? [[at, json]]
      : [
          [at, { $ref: json.id }],
          [json.id, json],
        ];
  return [...own, ...named].flatMap(([name, each]) => [...fieldsOf(name, each)]);
}

function* usagesOf(command, prefix) {
  const name = `${prefix}${command.name()}`;
  yield [
    name,
    ...command.registeredArguments.map(
      (each) =>
        `${each.required ? '<' : '['}${each.name()}${each.variadic ? '...' : ''}${each.required ? '>' : ']'}`,
    ),
  ].join(' ');
  for (const { flags, mandatory, argChoices } of command.options)
    yield `${name} ${flags}${argChoices ? ` of ${argChoices.join(', ')}` : ''}${mandatory ? ', required' : ''}`;
  for (const each of command.commands) yield* usagesOf(each, `${name} `);
}

exports.commandLines = () => [...usagesOf(createProgram(), '')];

exports.routeLines = () => {
  const access = openAccess({}, '.');
  return Object.values(routeTable(access, new Authentication(access, console)))
    .flat()
    .flatMap(({ method, path, aliases = [], needs, status = 200, query, body, answer }) => {
      const route = (each) => `${each} ${method.toUpperCase()}`;
      return [
        ...[path, ...aliases].map((each) => `${route(each)} needs ${needs}, and gives ${status}`),
        ...schemaLines(`${route(path)} query`, query, 'input'),
        ...schemaLines(`${route(path)} body`, body, 'input'),
        ...schemaLines(`${route(path)} answer`, answer, 'output'),
      ];
    });
};

exports.workflowLines = () => [
  ...Object.keys(require('../../dist/workflows')).map((type) => `workflow ${type}`),
  ...['view', ...Object.keys(DESCRIPTIONS)].map((name) => `query ${name}`),
  ...Object.entries(COMMANDS).flatMap(([name, { fields }]) => [
    `signal and update ${name}`,
    ...Object.entries(fields).map(
      ([field, { required }]) => `signal and update ${name}.${field}${required ? '' : '?'}`,
    ),
  ]),
];

exports.configurationLines = () => schemaLines('config', configSchema, 'input');
