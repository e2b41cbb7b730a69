export type Encoding = "utf-8" | "utf-16le" | "utf-16be";

/** How a text was stored, so that an edit can store it the same way. */
export interface TextFormat {
  readonly encoding: Encoding;
  readonly bom: boolean;
}

interface Decoded extends TextFormat {
  /** With no byte-order mark, and with its own line ends. */
  readonly text: string;
}

interface DecodeFailure {
  readonly line: number;
  readonly col: number;
  /** Completes "it looks like …". */
  readonly likely: string;
}

const BOM = "\ufeff";
const REPLACEMENT = "\ufffd";
const NUL_OR_LONE_SURROGATE = /[\0\ud800-\udfff]/u;

export function decode(data: Uint8Array): Decoded | DecodeFailure {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  if (isUtf32(bytes)) return failureAfter("", "UTF-32");
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return decodeUtf16(bytes.subarray(2), "utf-16le", true);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return decodeUtf16(bytes.subarray(2), "utf-16be", true);
  const bom = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const body = bom ? bytes.subarray(3) : bytes;
  const text = body.toString();
  const nul = text.indexOf("\0");
  if (nul >= 0) {
    const encoding = bom ? undefined : unmarkedUtf16(bytes);
    return encoding
      ? decodeUtf16(bytes, encoding, false)
      : failureAfter(text.slice(0, nul), "binary data, or a mix of UTF-8 and UTF-16");
  }
  return (text.includes(REPLACEMENT) && findBadByte(body, text)) || { text, encoding: "utf-8", bom };
}

/** The inverse of `decode`. */
export function encode(text: string, { encoding, bom }: TextFormat): Uint8Array {
  const bytes = Buffer.from(bom ? BOM + text : text, encoding === "utf-8" ? "utf8" : "utf16le");
  return encoding === "utf-16be" ? bytes.swap16() : bytes;
}

function failureAfter(good: string, likely: string): DecodeFailure {
  let line = 1;
  let lineStart = 0;
  for (const lineEnd = /\r\n?|\n/g; lineEnd.test(good); line++) lineStart = lineEnd.lastIndex;
  return { line, col: good.length - lineStart + 1, likely };
}

function isUtf32(bytes: Buffer): boolean {
  if (bytes.length < 4 || bytes.length % 4 || (bytes[0] && bytes[3])) return false;
  return [bytes.readUInt32LE(), bytes.readUInt32BE()].some((first) => first > 0 && first <= 0xffff);
}

/** In UTF-16, half of each ASCII character is a zero byte, and any config has plenty of those. */
function unmarkedUtf16(bytes: Buffer): Encoding | undefined {
  // PowerShell's `>>` appends UTF-16 to a UTF-8 file. Read as UTF-16, the first lines would vanish.
  if (bytes.subarray(0, Math.max(0, bytes.indexOf(0) - 1)).includes(0x0a)) return undefined;
  let even = 0;
  let odd = 0;
  for (let index = 0; index < bytes.length; index += 2) {
    if (bytes[index] === 0) even++;
    if (bytes[index + 1] === 0) odd++;
  }
  if (Math.max(even, odd) < Math.min(bytes.length / 16, 64)) return undefined;
  return odd > even ? "utf-16le" : "utf-16be";
}

function decodeUtf16(bytes: Buffer, encoding: Encoding, bom: boolean): Decoded | DecodeFailure {
  const units = bytes.subarray(0, bytes.length - (bytes.length % 2));
  const text = (encoding === "utf-16be" ? Buffer.from(units).swap16() : units).toString("utf16le");
  // Unix tools append UTF-8 to a UTF-16 file. Read as UTF-16, the last lines would vanish.
  if (encoding === "utf-16le" && /[ -~]{3}\r?\n$/.test(bytes.toString("latin1", Math.max(0, bytes.length - 5)))) {
    return failureAfter(text, "a mix of UTF-16 and UTF-8");
  }
  const bad = text.search(NUL_OR_LONE_SURROGATE);
  if (bad < 0 && units.length === bytes.length) return { text, encoding, bom };
  return failureAfter(bad < 0 ? text : text.slice(0, bad), bom ? "damaged UTF-16" : "binary data, or damaged UTF-16");
}

/** Tells a replacement character that stands in the file from one that the decoder put in. */
function findBadByte(bytes: Buffer, text: string): DecodeFailure | undefined {
  const written = Buffer.from(text);
  if (written.equals(bytes)) return undefined;
  let offset = 0;
  while (written[offset] === bytes[offset]) offset++;
  while ((written[offset]! & 0xc0) === 0x80) offset--;
  const lone = (bytes[offset + 1] ?? 0) < 0x80;
  return failureAfter(
    bytes.toString("utf8", 0, offset),
    lone ? "Windows-1252 or Latin-1" : "a legacy code page, such as Windows-1252, Windows-1251 or Shift JIS",
  );
}
