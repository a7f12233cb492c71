import { defineLint } from '../lint';

/** The first releases that wrote them said FIXME. */
const AUDIT_COMMENT = /\/\/ (?:TODO|FIXME): Audit that (.*?)\.?[ \t]*$/gm;

export const pendingAuditComments = defineLint({
  name: 'pending_audit_comments',
  edition: 2024,
  phase: 'after',
  needs: 'syntax',
  inRustc: 'unknown',
  guidePage: 'newly-unsafe-functions',
  summary: 'A "TODO: Audit" comment of `cargo fix` is still there.',
  explanation:
    '`cargo fix` wraps calls such as `set_var` in `unsafe` and leaves this comment. Only a person can confirm that ' +
    'the call is sound, so the comment is listed and never removed. Replace it with the reason.',
  example: {
    before:
      '// TODO: Audit that the environment access only happens in single-threaded code.\n' +
      'unsafe { env::set_var("TZ", "UTC") };',
    after: '// SAFETY: no other thread has been started yet.\nunsafe { env::set_var("TZ", "UTC") };',
  },
  blindSpots: 'A comment that has been reworded.',
  scan(source, cx) {
    const { text, tokens } = source;
    for (const { 0: comment, 1: claim, index: start } of text.matchAll(AUDIT_COMMENT)) {
      const isInToken = start < tokens.ends[tokens.indexAt(start)];
      if (isInToken || tokens.docComments.some((doc) => doc.start <= start && start < doc.end)) continue;
      cx.report(
        { source, start, end: start + comment.trimEnd().length },
        { message: `someone has yet to confirm that ${claim}`, impact: 'style' },
      );
    }
  },
});
