// npm run fuzz -- [seed] [seconds] [target…]
import { LimitError } from '../../server/src/syntax/limits';
import { loadParser } from '../../server/src/syntax/parsing/parser';
import { randomFrom } from '../support/random';
import { TARGETS } from './targets';

const REDUCING_MS = 10_000;
/** An input of this size that takes so long has met a loop that grows too fast. */
const SLOW_MS = 10_000;

/** The message less its numbers and names, which stays the same while the input is reduced. */
const kindOf = (error) => error.message.split(/[\n:]/)[0].replace(/\d+/g, '');

async function failureOf(target, input) {
  const started = Date.now();
  try {
    await target.test(input);
  } catch (error) {
    if (!(error instanceof LimitError)) return error;
  }
  return Date.now() - started > SLOW_MS ? new Error('it takes too long') : undefined;
}

/** Leaves out ever smaller runs of the parts, as long as the failure stays. */
async function fewest(parts, stillFails, deadline) {
  for (let size = Math.ceil(parts.length / 2); size > 0; size = size > 4 ? size >> 1 : size - 1) {
    for (let at = parts.length - size; at >= 0 && Date.now() < deadline; at -= size > 4 ? size : 1) {
      const fewer = parts.toSpliced(at, size);
      if (fewer.length < parts.length && (await stillFails(fewer))) parts = fewer;
    }
  }
  return parts;
}

async function reduced(target, input, kind) {
  const deadline = Date.now() + REDUCING_MS;
  const fails = async (change) => {
    const error = await failureOf(target, { ...input, ...change });
    return error !== undefined && kindOf(error) === kind;
  };
  if (input.edits) return { ...input, edits: await fewest(input.edits, (edits) => fails({ edits }), deadline) };
  let { text } = input;
  for (const part of target.isReducible?.(input) === false
    ? []
    : [/[^]*?\n\n|[^]+/g, /[^\n]*\n|[^]+/g, /\s*(\w+|[^])/gu])
    text = (await fewest(text.match(part) ?? [], (parts) => fails({ text: parts.join('') }), deadline)).join('');
  return { ...input, text };
}

/** Returns how many different failures it found. */
async function fuzz(name, firstSeed, milliseconds) {
  const [target, seen] = [TARGETS[name], new Set()];
  let seed = firstSeed;
  for (const end = Date.now() + milliseconds; seed === firstSeed || Date.now() < end; seed++) {
    const input = target.make(randomFrom(seed));
    const error = await failureOf(target, input);
    const key = error?.message.replace(/\d+/g, '').slice(0, 160);
    if (!error || seen.has(key)) continue;
    seen.add(key);
    const smallest = await reduced(target, input, kindOf(error));
    console.log(`\n${name} fails; to repeat: npm run fuzz -- ${seed} 0 ${name}`);
    console.log(`${((await failureOf(target, smallest)) ?? error).stack}\n${JSON.stringify(smallest)}`);
  }
  console.log(`${name}: ${seed - firstSeed} inputs, ${seen.size} failures`);
  return seen.size;
}

async function main() {
  const [seedText = '1', secondsText = '60', ...named] = process.argv.slice(2);
  const names = named.length > 0 ? named : Object.keys(TARGETS);
  if (
    ![seedText, secondsText].every((text) => /^\d+$/.test(text)) ||
    !names.every((name) => Object.hasOwn(TARGETS, name))
  ) {
    console.error(`usage: npm run fuzz -- [seed] [seconds] [${Object.keys(TARGETS).join(' ')}]`);
    return 2;
  }
  await loadParser();
  let failures = 0;
  for (const name of names) failures += await fuzz(name, Number(seedText), (Number(secondsText) * 1000) / names.length);
  return failures > 0 ? 1 : 0;
}

main().then((code) => (process.exitCode = code));
