// Bytes into the page and out of it.

// As bake/web/page.c writes them: five characters for four bytes, the highest digit first. A browser
// reads short runs of text three times as fast as a long one, so each child of an element has a run.
const DIGIT_VALUES = Uint8Array.from({length: 256}, (_, code) => (code === 126 ? 60 : code) - 40);

function decodeRun(digits, count, words, first) {
    const of = DIGIT_VALUES;
    for (let word = first, at = 0; at + 5 <= count; word++, at += 5) {
        const high = ((of[digits[at]] * 85 + of[digits[at + 1]]) * 85 + of[digits[at + 2]]) * 85;
        words[word] = Math.imul(high + of[digits[at + 3]], 85) + of[digits[at + 4]];
    }
}

// `makeRoom(count)` gives an Int32Array for so many words.
function decodeBase85(holder, makeRoom) {
    const runs = Array.from(holder.children, (child) => child.firstChild).filter(Boolean);
    const words = makeRoom(runs.reduce((sum, run) => sum + Math.floor(run.length / 5), 0));
    const encoder = new TextEncoder(), digits = new Uint8Array(1 << 16);
    let first = 0;
    for (const run of runs) {
        decodeRun(digits, encoder.encodeInto(run.data, digits).written, words, first);
        first += Math.floor(run.length / 5);
    }
    return words;
}

function gunzipBase85(holder) {
    const bytes = new Uint8Array(decodeBase85(holder, (count) => new Int32Array(count)).buffer, 0, holder.dataset.size);
    const stream = new DecompressionStream("gzip"), writer = stream.writable.getWriter();
    writer.write(bytes).then(() => writer.close()).catch(() => {}); // the reader is told too
    return new Response(stream.readable).arrayBuffer();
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
