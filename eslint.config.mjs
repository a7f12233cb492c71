import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';

// A layer imports only those before it. The two front ends share the last place.
const LAYERS = [
  'query',
  'syntax',
  'project',
  'semantics',
  'embedded',
  'lints',
  'driver',
  'engine',
  'verify',
  'pull-request',
];
const FRONT_ENDS = ['lsp', 'cli'];

const ONE_WAY = 'A lint asks for a type with `semantics.typeOf`.';
const OTHER_WAYS_TO_A_TYPE = [
  'MemberExpression[property.name="typeOf"]:not([object.name="semantics"], [object.property.name="semantics"])',
  'MemberExpression[property.name="partialTypesAt"]',
];

function layerRule(layer) {
  const later = [...(LAYERS.includes(layer) ? LAYERS.slice(LAYERS.indexOf(layer) + 1) : []), ...FRONT_ENDS];
  const forbidden = later.filter((other) => other !== layer).join('|');
  const patterns = [{ regex: `^(\\.\\./)+(${forbidden})/`, message: `${layer}/ may not import a later layer.` }];
  if (layer !== 'lsp') patterns.push({ regex: '^vscode', message: 'Only lsp/ knows LSP types.' });
  if (layer === 'lints') patterns.push({ regex: '^node:(fs|child_process)', message: 'A lint does no I/O.' });
  if (layer === 'lints') patterns.push({ regex: '/query/', message: 'A lint sees no cache.' });
  if (layer === 'lints')
    patterns.push({ regex: '/semantics/(?!facade$)', message: 'A lint imports semantics/facade, and no other part.' });
  return { files: [`server/src/${layer}/**`], rules: { 'no-restricted-imports': ['error', { patterns }] } };
}

export default tseslint.config(
  { ignores: ['dist/', '.cache/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  {
    files: ['client/**/*.ts', 'server/**/*.ts', 'scripts/**/*.ts', 'bench/**/*.ts'],
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  [...LAYERS, ...FRONT_ENDS].map(layerRule),
  {
    files: ['server/src/lints/**'],
    rules: {
      'no-restricted-syntax': ['error', ...OTHER_WAYS_TO_A_TYPE.map((selector) => ({ selector, message: ONE_WAY }))],
    },
  },
);
