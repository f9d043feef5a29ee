/** What the server draws, and what the extension and its pages say to each other. */

export interface Question {
  text: string;
  start?: string | null;
}

/** By a node's `data-fold`, whether the user wants it folded. */
export type Folds = Record<string, boolean>;

export interface Wanted {
  readings?: { reading: number; folds: Folds }[];
  forest?: { folds: Folds };
}

export interface Picture {
  svg: string;
  reading?: number;
  probability?: number | null;
}

export interface Refusal {
  offset: number;
  found: string;
  unknown: boolean;
  expected: string[];
  end_expected: boolean;
  message: string;
}

export interface Drawn {
  trees: string;
  start: string;
  rules: string[];
  pictures: Picture[];
  ambiguity?: { rule: string; readings: string[] };
  error?: Refusal;
}

export interface Diagram {
  rule: string;
  svg: string;
  users: { name: string; target: number }[];
}

export type DiagramKind = 'railroad' | 'leftCorners';

export type FromPage<Own> =
  { type: 'ready' } | { type: 'go'; target: number; focus: boolean } | { type: 'own'; message: Own };
export type Failure = { type: 'failure'; message: string };

export type FromParsePage =
  | { type: 'draw'; question: Question; wanted: Wanted; trace?: number }
  | { type: 'startChosen'; start?: string }
  | { type: 'chooseGrammar' };

export type ToParsePage =
  | { type: 'ask'; grammar: string; question: Partial<Question>; focus: boolean }
  | { type: 'stale' }
  | { type: 'drawn'; text: string; drawn: Drawn; trace?: string }
  | Failure;

export type FromDiagramPage = { type: 'kind'; kind: DiagramKind };
export type ToDiagramPage = { type: 'diagram'; kind: DiagramKind; diagram: Diagram } | Failure;
