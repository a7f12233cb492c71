/** As far as rustfmt looks for the mark. */
const MARKED_LINES = 5;
const MARK = /^\s*(\/[/*]|\*|<!--|#!?\[doc\b).*(?<![\w`])@generated\b/;
/** Where Cargo puts the `OUT_DIR` of a build script. */
const OUT_DIR = /[\\/]build[\\/][^\\/]+[-\\/][\da-f]{16}[\\/]out[\\/]/;

export const isBuildOutput = (file: string): boolean => OUT_DIR.test(file);

/** Whether a program writes the file, so that an edit of it would be lost. */
export function isGeneratedFile(file: string, text: string): boolean {
  const head = text.slice(0, 4096);
  const isMarked = head.includes('@generated') && head.split('\n', MARKED_LINES).some((line) => MARK.test(line));
  return isMarked || isBuildOutput(file);
}
