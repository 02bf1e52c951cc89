// Bytes into the page and out of it.

// As bake/web/page.c writes them: five characters for four bytes, the highest digit first.
function decodeBase85(text) {
    const FIRST = 40, digits = new TextEncoder().encode(text);
    const valueOf = Uint8Array.from({length: 256}, (_, code) => (code === 126 ? 60 : code) - FIRST);
    const words = new Uint32Array(Math.floor(digits.length / 5));
    for (let word = 0, at = 0; word < words.length; word++, at += 5) {
        const high = ((valueOf[digits[at]] * 85 + valueOf[digits[at + 1]]) * 85 + valueOf[digits[at + 2]]) * 85;
        words[word] = Math.imul(high + valueOf[digits[at + 3]], 85) + valueOf[digits[at + 4]];
    }
    return new Uint8Array(words.buffer);
}

function gunzipBase64(text) {
    const characters = atob(text), bytes = new Uint8Array(characters.length);
    for (let i = 0; i < bytes.length; i++) bytes[i] = characters.charCodeAt(i);
    return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
}

const CRC_TABLE = Uint32Array.from({length: 256}, (_, crc) => {
    for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1 ? 0xedb88320 : 0);
    return crc;
});

// Pairs of a size in bytes and a number, little-endian.
function packNumbers(...fields) {
    return Uint8Array.from(fields.flatMap(([size, number]) =>
        Array.from({length: size}, (_, byte) => byte < 4 ? number >>> 8 * byte : 0)));
}

// An uncompressed archive of [name, bytes] pairs, since a page cannot save a folder.
function zip(files) {
    const VERSION = 20, NAMES_ARE_UTF8 = 1 << 11, NEW_YEAR_1980 = 33;
    const body = [], directory = [], sizeOf = (parts) => parts.reduce((sum, part) => sum + part.length, 0);
    for (const [text, bytes] of files) {
        const name = new TextEncoder().encode(text);
        const crc = ~bytes.reduce((sum, byte) => CRC_TABLE[(sum ^ byte) & 255] ^ sum >>> 8, ~0);
        const facts = [[2, VERSION], [2, NAMES_ARE_UTF8], [4, 0], [2, NEW_YEAR_1980], [4, crc],
                       [4, bytes.length], [4, bytes.length], [2, name.length], [2, 0]];
        directory.push(packNumbers([4, 0x02014b50], [2, VERSION], ...facts, [10, 0], [4, sizeOf(body)]), name);
        body.push(packNumbers([4, 0x04034b50], ...facts), name, bytes);
    }
    return [...body, ...directory,
            packNumbers([4, 0x06054b50], [4, 0], [2, files.length], [2, files.length],
                        [4, sizeOf(directory)], [4, sizeOf(body)], [2, 0])];
}

function download(name, parts) {
    const KEPT_MS = 60000, href = URL.createObjectURL(new Blob(parts, {type: "application/octet-stream"}));
    element("a", {href, download: name}).click();
    setTimeout(() => URL.revokeObjectURL(href), KEPT_MS);
}

// Whatever the viewer has saved in its working folder becomes a download.
function downloadSavedFiles(files) {
    const namesIn = (folder) => files.readdir(folder).filter((name) => name !== "." && name !== "..");
    const take = (path) => {
        const bytes = files.readFile(path);
        files.unlink(path);
        return bytes;
    };
    for (const name of namesIn(".")) {
        if (files.isDir(files.stat(name).mode)) {
            download(`${name}.zip`, zip(namesIn(name).map((frame) => [frame, take(`${name}/${frame}`)])));
            files.rmdir(name);
        } else {
            download(name, [take(name)]);
        }
    }
}
