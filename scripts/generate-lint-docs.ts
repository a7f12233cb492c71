// Writes docs/lints.md from the declarations of the lints.
import { writeFileSync } from 'node:fs';
import { LINT_PAGE_FILE, lintPage } from './lint-docs/page';

void lintPage().then((page) => writeFileSync(LINT_PAGE_FILE, page));
