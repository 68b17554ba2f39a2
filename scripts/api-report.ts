// Holds the built package's declarations against the reports in api/. --update rewrites the reports.

import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CompilerState, Extractor, ExtractorConfig, ExtractorLogLevel } from '@microsoft/api-extractor';
import manifest from '../package.json' with { type: 'json' };

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const SILENT = { logLevel: ExtractorLogLevel.None };

const entryPoints = Object.entries(manifest.exports).flatMap(([path, target]) =>
  typeof target === 'string' ? [] : { name: manifest.name + path.slice(1), types: join(ROOT, target.types) },
);
const files = entryPoints.map(({ types }) => types);

function configure({ name, types }: (typeof entryPoints)[number]): ExtractorConfig {
  const compilerOptions = {
    target: 'ES2022',
    module: 'NodeNext',
    strict: true,
    skipLibCheck: true,
    types: [],
  };
  return ExtractorConfig.prepare({
    packageJsonFullPath: join(ROOT, 'package.json'),
    configObjectFullPath: undefined,
    configObject: {
      projectFolder: ROOT,
      mainEntryPointFilePath: types,
      newlineKind: 'lf',
      compiler: { overrideTsconfig: { compilerOptions, files } },
      apiReport: {
        enabled: true,
        reportFileName: name.replace('/', '-'),
        reportFolder: join(ROOT, 'api'),
        reportTempFolder: join(ROOT, 'node_modules/.cache/api'),
        // A type that is not exported still shapes the signatures that use it.
        includeForgottenExports: true,
      },
      messages: {
        compilerMessageReporting: { default: { logLevel: ExtractorLogLevel.Error } },
        extractorMessageReporting: { default: SILENT },
        tsdocMessageReporting: { default: SILENT },
      },
    },
  });
}

const update = process.argv.includes('--update');
mkdirSync(join(ROOT, 'api'), { recursive: true });
const configs = entryPoints.map(configure);
const compilerState = CompilerState.create(configs[0], { additionalEntryPoints: files });
for (const [k, config] of configs.entries()) {
  const { succeeded, apiReportChanged } = Extractor.invoke(config, {
    compilerState,
    localBuild: update,
    printApiReportDiff: !update,
    messageCallback: (message) => {
      message.handled = message.logLevel === ExtractorLogLevel.Info;
    },
  });
  const change = update ? 'its report was rewritten' : 'if that is meant, run `npm run update:api`';
  console.log(
    `${entryPoints[k].name}: ${apiReportChanged ? `the API has changed; ${change}` : 'as reported'}`,
  );
  if (!succeeded) process.exitCode = 1;
}
