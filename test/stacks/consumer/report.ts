import { runSmokeSuite } from './smoke.js';

const report = await runSmokeSuite().catch(String);
await fetch('/report', { method: 'POST', body: JSON.stringify(report) });
