import type { Doctest } from '../embedded/doctests/doctest';
import type { Edition } from '../syntax/edition';
import type { Span } from '../syntax/text';
import type { ReportDetails, SourceLint } from './lint';

export interface DoctestContext {
  /** Of the documented crate, which a tag of the doctest does not change. */
  readonly edition: Edition;
  /** The file that the doctest is written in. */
  readonly file: string;
  /** The Rust file that pulls it in with `include_str!`, if that is all the documentation of its item. */
  readonly soleIncluder: string | undefined;
  readonly manifestFolder: string | undefined;
  /** The library's functions and macros that look up where they are called. It reads the whole crate. */
  locatingNames(): readonly string[];
  /** The macros at hand that register something at link time. */
  registeringNames(): readonly string[];
  exists(file: string): boolean;
  /** The span is in the doctest's source. The edits of fixes are in the file, so that they can reach the fence. */
  report(at: Span, details: Omit<ReportDetails, 'fixAt' | 'related'>): void;
}

/** A lint of how rustdoc builds a doctest, and not of the code in it. */
export interface DoctestLint extends SourceLint {
  readonly inspect: (doctest: Doctest, cx: DoctestContext) => void;
}

export const defineDoctestLint = (lint: DoctestLint): DoctestLint => lint;
export const isDoctestLint = (lint: SourceLint): lint is DoctestLint => 'inspect' in lint;
