import { fixtures, withoutMarks } from '../lints/fixture';

/** Each checked file of each fixture, with the files around it. */
export const SAMPLES = fixtures.flatMap((fixture) => {
  const files = Object.fromEntries(Object.entries(fixture.files).map(([name, text]) => [name, withoutMarks(text)]));
  const names = Object.keys(files).filter((name) => /\.(rs|md)$/.test(name) && !name.startsWith('deps/'));
  const options = { to: fixture.to, select: fixture.headers.select?.split(' '), all: true };
  return names.map((name) => ({ title: `${fixture.name} ${name}`, name, text: files[name], files, names, options }));
});

/** A seed that stays the same when other fixtures come and go. */
export const seedOf = ({ title }) =>
  [...title].reduce((hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 1000003, 0);
