// Fills dist/ with the bundled extension, its pages and pictures, and the licences.
// The arguments name the server, and the notices of what is linked into it.
import { chmodSync, copyFileSync, cpSync, readFileSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';

const here = import.meta.dirname;
const dist = path.join(here, 'dist');
const common = { absWorkingDir: here, bundle: true, minify: true, metafile: true, outdir: dist, target: 'es2022' };

rmSync(dist, { recursive: true, force: true });
const bundles = await Promise.all([
  build({ ...common, entryPoints: ['src/extension.ts'], platform: 'node', external: ['vscode'] }),
  build({ ...common, entryPoints: ['graph', 'answers', 'difference'].flatMap((page) => [`webview/${page}.ts`, `webview/${page}.css`]) }),
]);

const suffix = process.platform === 'win32' ? '.exe' : '';
const server = path.join(dist, `aspguard${suffix}`);
copyFileSync(process.argv[2].replace(/(\.exe)?$/, suffix), server);
chmodSync(server, 0o755);

const inputs = bundles.flatMap((bundle) => Object.keys(bundle.metafile.inputs));
const packages = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
const notices = [...packages].sort().map((name) => {
  const folder = path.join(here, name);
  const licence = readdirSync(folder).find((file) => /^licen[sc]e/i.test(file));
  return `${name.replace(/^.*node_modules\//, '')}\n\n${readFileSync(path.join(folder, licence), 'utf8')}`;
});
writeFileSync(path.join(dist, 'NOTICES.txt'), [...notices, readFileSync(process.argv[3], 'utf8')].join('\n\n'));
cpSync(path.join(here, '../../docs/images'), path.join(dist, 'images'), { recursive: true });
copyFileSync(path.join(here, '../../examples/anticoagulation.lp'), path.join(dist, 'example.lp'));
copyFileSync(path.join(here, '../../LICENSE'), path.join(here, 'LICENSE'));
