import { memo } from '../../project/memo';
import { wordsOf } from '../summaries/impl-index';
import type { Item } from '../summaries/summary';
import type { Def } from './def';

/** Fewer are passed faster than they are indexed. */
const WORTH_AN_INDEX = 200;

/** The impls of one module. Generated code has thousands, which are then found by the words of their headers. */
export class ImplList {
  private readonly all: Def[] = [];
  private byWord: Map<string, Def[]> | undefined = undefined;
  private indexed = 0;

  add(impl: Def): void {
    this.all.push(impl);
  }

  /** At least those with the word, in the order in which they were added. */
  with(word: string | undefined): readonly Def[] {
    const { all } = this;
    if (word === undefined || all.length < WORTH_AN_INDEX) return all;
    const byWord = (this.byWord ??= new Map<string, Def[]>());
    for (; this.indexed < all.length; this.indexed++) {
      const impl = all[this.indexed];
      for (const each of new Set(wordsOf(impl.declared as Item))) memo(byWord, each, () => []).push(impl);
    }
    return byWord.get(word) ?? [];
  }
}
