/** Which files a fuzzing run takes, and what it holds against the readers. */
const { readdirSync, readFileSync } = require('node:fs');
const path = require('node:path');

const READ = /\.(bpmn2?|r?drl|dslr?|rfm?|xml|jpdl|wid|ya?ml)$|[.-]form\.json$/i;
/** What JavaScript's own errors say, and what a missing value leaves in a message. */
const LEAK =
  /Cannot (read|set) properties|is not a function|is not iterable|Cannot destructure|Maximum call stack|Invalid (string|array) length|Invalid time value|Invalid regular expression|Cannot convert .* to|\[object \w+\]|\bundefined\b|\bNaN\b/;

/** Which other files in its folder a file needs, to be read beyond its syntax. */
function companionsOf(name) {
  if (/\.dslr?$/i.test(name)) return /\.dslr?$/i;
  if (/\.(json|wid)$/i.test(name)) return /\.(bpmn2?|xml)$/i;
  return /\.ya?ml$/i.test(name) ? /\.(ya?ml|dsl)$/i : /(?!)/;
}

/** Each definition in or below a folder, with its companions. */
exports.samplesIn = (folder) => {
  const files = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile() && READ.test(entry.name))
    .map((entry) => path.join(entry.parentPath, entry.name))
    .sort()
    .map((name) => ({ name, content: readFileSync(name, 'utf8') }))
    .filter(
      ({ name, content }) =>
        !/\.ya?ml$/i.test(name) || /tosca_definitions_version|workflow_name/.test(content),
    );
  return files.map((file) => ({
    ...file,
    companions: files
      .filter(({ name }) => name !== file.name && path.dirname(name) === path.dirname(file.name))
      .filter(({ name }) => companionsOf(file.name).test(name))
      .slice(0, 3),
  }));
};

/** What is wrong with a diagnostic, if anything. It may quote whatever the files have in them. */
exports.flawIn = ({ code, message, hint, line, column }, files) => {
  const leak = LEAK.exec(`${message} ${hint}`)?.[0];
  if (leak && !files.some(({ content }) => content.includes(leak)))
    return `${code} says "${leak}": ${message} ${hint}`;
  if (![line, column].every((each) => Number.isInteger(each) && each > 0))
    return `${code} is at ${line}:${column}`;
  return message && hint ? undefined : `${code} has no message, or no hint`;
};
