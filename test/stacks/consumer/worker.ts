import { runSmokeSuite } from './smoke.js';

runSmokeSuite().then((report) => postMessage(report), reportError);
