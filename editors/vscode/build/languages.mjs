// Comments, brackets and first colours for each notation. The server's semantic tokens refine the colours.

const C_COMMENT = ['/*', '*/'];
const ISO_COMMENT = ['(*', '*)'];
const escapedStrings = /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'/;
const plainStrings = /"[^"]*"|'[^']*'/;
const characterClass = /\[(?:[^\]\\]|\\.)*\]/;
const bnf = { strings: plainStrings, keywords: /#x[\da-fA-F]+/, defines: /::=|:=|=|->|→/ };

const notations = {
  cfg: { lines: ['#'], strings: plainStrings, keywords: /^\s*%\s*start/, defines: /->|→/ },
  yacc: {
    lines: ['//'],
    blocks: [C_COMMENT],
    strings: escapedStrings,
    keywords: /%%|%[a-z][\w-]*/,
    defines: /:/,
  },
  antlr: {
    lines: ['//'],
    blocks: [C_COMMENT],
    strings: escapedStrings,
    patterns: characterClass,
    keywords: /\b(?:grammar|lexer|parser|fragment|import|options|tokens|channels|mode|returns|locals)\b/,
    defines: /:/,
  },
  lark: {
    lines: ['//', '#'],
    strings: /"(?:[^"\\]|\\.)*"i?/,
    patterns: /\/(?:[^/\\]|\\.)+\//,
    keywords: /%[a-z]+/,
    defines: /:/,
  },
  abnf: { lines: [';'], strings: /"[^"]*"|<[^>]*>/, keywords: /%[bdxsi][\da-fA-F.-]*/, defines: /=/ },
  gbnf: { lines: ['#'], strings: /"(?:[^"\\]|\\.)*"/, patterns: characterClass, defines: /::=/ },
  ebnf: { ...bnf, blocks: [C_COMMENT, ISO_COMMENT] },
  isoebnf: { ...bnf, blocks: [ISO_COMMENT, C_COMMENT] },
  samples: { lines: ['#'] },
};

const literally = (text) => text.replace(/[*()]/g, '\\$&');
const directive = {
  name: 'keyword.other.directive',
  match: '@(?:accept|reject|trees|start|token|skip|allow)(?:-files?)?\\b',
};

function colours(id, { lines = [], blocks = [], strings, patterns, keywords, defines }) {
  const matching = (name, pattern) => (pattern ? [{ name, match: pattern.source }] : []);
  const comment = (name, begin, end) => ({ name, begin, end, patterns: [directive] });
  const isSamples = id === 'samples';
  return {
    scopeName: `source.leftcorner-${id}`,
    patterns: [
      // A sample may hold any character, so only a whole line is a comment there.
      ...lines.map((sign) => comment('comment.line', isSamples ? `^\\s*${sign}` : sign, '$')),
      ...blocks.map((signs) => comment('comment.block', ...signs.map(literally))),
      ...(isSamples ? [directive, { name: 'constant.numeric', match: '^\\s*\\d+(?=\\s*:)' }] : []),
      ...matching('string.quoted', strings),
      ...matching('string.regexp', patterns),
      ...matching('keyword.control', keywords),
      ...matching(
        'entity.name.function',
        defines && new RegExp(`(?:<[^<>]+>|[\\w-]*\\w)(?=\\s*(?:${defines.source}))`),
      ),
      ...matching('keyword.operator', defines && new RegExp(`${defines.source}|[|*+?]`)),
    ],
  };
}

function configuration({ lines = [], blocks = [], strings }) {
  const brackets = strings ? ['()', '[]', '{}'].map((pair) => [...pair]) : [];
  const quotes = ['"', "'"].filter((quote) => strings?.source.includes(quote)).map((quote) => [quote, quote]);
  const pairs = [...brackets, ...quotes];
  return {
    comments: { lineComment: lines[0], blockComment: blocks[0] },
    brackets,
    surroundingPairs: pairs,
    autoClosingPairs: pairs.map(([open, close]) => ({ open, close, notIn: ['string', 'comment'] })),
    wordPattern: { pattern: '[\\p{L}\\p{N}_]+(?:-[\\p{L}\\p{N}_]+)*', flags: 'u' },
  };
}

export function languageFiles() {
  return Object.entries(notations).flatMap(([id, notation]) => [
    [`${id}.json`, configuration(notation)],
    [`${id}.tmLanguage.json`, colours(id, notation)],
  ]);
}
