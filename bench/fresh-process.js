// Measures what needs a process of its own. Plain JavaScript, so that no compiler shares that process.
import { readFileSync } from 'node:fs';
import { decode } from 'upshift';

const [job, engineFile, ...rest] = process.argv.slice(2);

function held() {
  for (let i = 0; i < 3; i++) globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

if (job === 'in-memory' || job === 'just-read') {
  // The first touch of each page of a file that was just read can cost more than decoding does. A copy pays that first.
  const bytes = job === 'in-memory' ? new Uint8Array(readFileSync(engineFile)) : readFileSync(engineFile);
  const start = performance.now();
  decode(bytes).tryRewrite(rest[0]);
  console.log(performance.now() - start);
} else {
  const urls = rest.flatMap((file) => readFileSync(file, 'utf8').split('\n'));
  const before = held();
  const engine = decode(readFileSync(engineFile));
  engine.tryRewrite(urls[0]);
  const loaded = held() - before;
  // V8 turns a pattern into machine code only once it has run.
  for (let round = 0; round < 3; round++) for (const url of urls) engine.tryRewrite(url);
  const worked = held() - before;
  // Both are used last, or they would be collected early.
  console.log(JSON.stringify({ loaded, worked, alive: [urls.length, engine.stats().bytes] }));
}
