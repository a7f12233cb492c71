function backticksAround(text: string, fewest: number): string {
  return '`'.repeat((text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length + 1), fewest));
}

export function codeSpan(text: string): string {
  const fence = backticksAround(text, 1);
  const padding = fence.length > 1 ? ' ' : '';
  return fence + padding + text.replace(/[\r\n]+/g, ' ') + padding + fence;
}

export function codeBlock(text: string, language = ''): string {
  const fence = backticksAround(text, 3);
  return `${fence}${language}\n${text.trimEnd()}\n${fence}`;
}

/** Keeps code spans, and takes the meaning from all other markup. */
export function inertMarkdown(text: string): string {
  const flat = text.replace(/\s*[\r\n]\s*/g, ' ');
  return flat.replace(/(?<!`)`[^`]+`(?!`)|[\\`*_[\]<>&#~|]/g, (match) => (match.length > 1 ? match : `\\${match}`));
}
