/** The format of saved tuning. Every later release must go on reading each version that was ever written. */
import { isPlainObject } from '../core/arguments.js';
import { ImpulseError, show } from '../core/errors.js';

const FORMAT = 'impulse-gpu tuning';
const VERSION = 1;

/** Deeper nesting than any entry has. */
const MAX_DEPTH = 8;

/** Each adapter's entries, by its name. */
export type Sections = Map<string, ReadonlyMap<string, unknown>>;

const byKey = ([a]: readonly [string, unknown], [b]: readonly [string, unknown]): number => (a < b ? -1 : 1);

/** FNV-1a of the entries, whatever their order and spacing. It finds damage; it is no defence against intent. */
function checksumOf(entries: object): string {
  const canonical = JSON.stringify(entries, (_, value: unknown) =>
    isPlainObject(value)
      ? Object.entries(value)
          .filter(([, item]) => item !== undefined)
          .sort(byKey)
      : value,
  );
  let hash = 0x811c9dc5;
  for (let k = 0; k < canonical.length; k++) hash = Math.imul(hash ^ canonical.charCodeAt(k), 0x01000193);
  return (hash >>> 0).toString(16).padStart(8, '0');
}

export function formatTuning(sections: Sections): string {
  const adapters = [...sections].sort(byKey).map(([name, tuning]) => {
    const entries = Object.fromEntries([...tuning].sort(byKey));
    return [name, { checksum: checksumOf(entries), entries }] as const;
  });
  const file = { format: FORMAT, version: VERSION, adapters: Object.fromEntries(adapters) };
  return `${JSON.stringify(file, undefined, 2)}\n`;
}

const isShallow = (value: unknown, depth = MAX_DEPTH): boolean =>
  typeof value !== 'object' ||
  value === null ||
  (depth > 0 && Object.values(value).every((item) => isShallow(item, depth - 1)));

export function parseTuning(call: string, saved: string | Uint8Array): Sections {
  const damaged = (what: string, options?: ErrorOptions): ImpulseError =>
    new ImpulseError('invalid-argument', call, `${what}; pass what saveTuning gave, or tune again.`, options);
  let file: unknown;
  try {
    file = JSON.parse((typeof saved === 'string' ? saved : decode(saved)).replace(/^\uFEFF/, ''));
  } catch (cause) {
    throw damaged('the tuning is not JSON, and may have been cut short', { cause });
  }
  if (!isPlainObject(file) || file.format !== FORMAT) throw damaged('the JSON is not saved tuning');
  const { version, adapters } = file;
  if (Number.isInteger(version) && (version as number) > VERSION) {
    const problem = `the tuning has version ${show(version)}, and this release reads up to ${VERSION}; upgrade, or tune again.`;
    throw new ImpulseError('unsupported', call, problem);
  }
  if (version !== VERSION || !isPlainObject(adapters))
    throw damaged('the tuning has lost its version or its adapters');
  return new Map(
    Object.entries(adapters).map(([name, section]) => {
      const { checksum, entries } = isPlainObject(section) ? section : ({} as Record<string, unknown>);
      if (!isPlainObject(entries) || !isShallow(entries) || checksum !== checksumOf(entries))
        throw damaged(`the entries for ${show(name)} do not match their checksum`);
      return [name, new Map(Object.entries(entries))];
    }),
  );
}

/** Windows' editors and shells may have saved it again as UTF-16. */
function decode(bytes: Uint8Array): string {
  const mark = (bytes[0] << 8) | bytes[1];
  const encoding = mark === 0xfffe ? 'utf-16le' : mark === 0xfeff ? 'utf-16be' : 'utf-8';
  return new TextDecoder(encoding, { fatal: true }).decode(bytes);
}
