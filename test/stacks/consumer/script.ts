import { runSmokeSuite } from './smoke.js';

console.log(JSON.stringify(await runSmokeSuite()));
