// Runs the viewer in the page: opens the data, draws when something is due, and keeps the scene in
// the address. The body's data-state is "still", "loading", "empty" or "live".

const byId = (id) => document.getElementById(id);

function setState(state, notice = "") {
    document.body.dataset.state = state;
    Object.assign(byId("notice"), {textContent: notice, className: ""});
}

// ---- The scene in the address: #camera=90,0&cut=none ----

function sceneFromAddress() {
    const pairs = [...new URLSearchParams(location.hash.slice(1))];
    return pairs.map((pair) => `${pair.join(" ").replace(/[\r\n]/g, " ")}\n`).join("");
}

function addressOf(scene) {
    const escape = (text) => encodeURIComponent(text).replace(/%2C/g, ",").replace(/%3A/g, ":");
    const pairs = [...scene.matchAll(/^(\S+) *(.*)$/gm)].map(([, name, value]) => `${name}=${escape(value)}`);
    return `#${pairs.join("&")}`;
}

class Viewer {
    constructor(canvas) {
        this.canvas = canvas;
        this.panel = new Panel(byId("controls"), () => this.send(EventKind.KEY, 0, 0, 0, 0, 0));
        this.sign = new WaitingSign(byId("working"));
        this.printed = [];
        this.bundle = null; // {name, bytes if it was dropped}, to open it again when the graphics were lost
        this.isOpen = false;
    }

    async load() {
        this.program = await createProgram({
            canvas: this.canvas,
            panel: this.panel,
            wasmBinary: await gunzipBase85(byId("program")),
            print: (line) => this.printed.push(`${line}\n`),
            announce(message) {
                if (byId("message").textContent !== message) byId("message").textContent = message;
            },
        });
        this.program.FS.mkdir("/saved");
        this.program.FS.chdir("/saved");
    }

    // ---- Calling the viewer ----

    // The viewer finds the files, [name, bytes or text] each, only during the call.
    call(name, words = [], files = []) {
        const {FS, ccall} = this.program;
        try {
            for (const [path, contents] of files) FS.writeFile(path, contents, {canOwn: true});
            return ccall(name, "number", words.map((word) => typeof word), words);
        } catch (cause) {
            this.isOpen = false;
            setState("still", "The viewer has stopped, most likely for want of memory. Reload the page.");
            throw cause;
        } finally {
            for (const [path] of files) FS.unlink(path);
        }
    }

    get error() {
        return this.program.ccall("viewer_error", "string");
    }

    output(name, words, files) {
        this.printed = [];
        if (!this.call(name, words, files)) throw new Error(this.error);
        return this.printed.join("");
    }

    send(...event) {
        if (!this.isOpen) return;
        this.call("viewer_event", event);
        this.changed();
    }

    changed() {
        downloadSavedFiles(this.program.FS);
        this.isTouched = true;
        this.drawSoon();
    }

    // ---- Opening ----

    // `scenes` are [name, text]. It opens on the first that works, and says what was wrong before it.
    open(bundle, scenes) {
        let complaint = "";
        for (const [name, text] of [...scenes.filter((scene) => scene[1]), [null, ""]]) {
            const files = [[bundle.name, bundle.bytes], [name, text]].filter(([, contents]) => contents);
            this.isOpen = Boolean(this.call("viewer_open", [bundle.name, name ?? 0], files));
            if (this.isOpen && this.draw()) break;
            complaint = this.error;
        }
        if (!this.isOpen) return setState(byId("data") ? "still" : "empty", complaint);
        this.opened(bundle);
        this.isTouched = false;
        this.scene = this.output("viewer_print_scene");
        setState("live", complaint && `This view cannot be shown. ${complaint}`);
    }

    opened(bundle) {
        this.bundle = bundle;
        document.title = `${bundle.name} - Sulcus`;
    }

    holdOwnData() {
        let name = location.pathname.split("/").pop() || "brain.html";
        try {
            name = decodeURIComponent(name).replaceAll("/", "-");
        } catch { /* a name that is not UTF-8 stays as the address has it */ }
        decodeBase85(byId("data"), (count) => {
            const start = this.call("viewer_hold", [name, 4 * count]) >>> 2;
            return this.program.HEAP32.subarray(start, start + count);
        });
        return {name};
    }

    openOwnData(bundle) {
        const {scene, shaders} = byId("data").dataset;
        this.ownScene = scene;
        this.call("viewer_begin_shaders", [shaders]);
        this.openAtAddress(bundle);
    }

    openAtAddress(bundle) {
        this.open(bundle, [["The link", sceneFromAddress()], ["The scene", this.ownScene]]);
    }

    async drop(file) {
        const LARGEST_MB = 1500;
        if (!file) return;
        if (file.size > LARGEST_MB * 1e6)
            return setState(document.body.dataset.state,
                            `${file.name}: is over ${LARGEST_MB} MB; make it smaller with sulcus-bake pack`);
        const bundle = {name: file.name, bytes: new Uint8Array(await file.arrayBuffer())};
        if (!this.isOpen) return this.openAtAddress(bundle);
        if (this.call("viewer_drop", [bundle.name], [[bundle.name, bundle.bytes]])) this.opened(bundle);
        this.changed();
    }

    // ---- Drawing ----

    fitCanvas() {
        const {canvas} = this, width = canvas.clientWidth || 1, height = canvas.clientHeight || 1;
        const ratio = Math.min(devicePixelRatio, (canvas.longestSide ?? Infinity) / Math.max(width, height));
        const pixels = [width, height].map((side) => Math.max(1, Math.round(side * ratio)));
        if (canvas.width !== pixels[0] || canvas.height !== pixels[1]) [canvas.width, canvas.height] = pixels;
        return [width, height, ...pixels, ratio];
    }

    drawSoon() {
        this.canvas.setAttribute("aria-busy", true);
        this.frame ||= requestAnimationFrame(() => {
            this.frame = 0;
            if (this.isOpen && !this.draw()) setState("still", this.error);
        });
    }

    draw() {
        const LONGEST_REFINING_PAUSE = 1; // in seconds; a longer wait is for a message to go
        this.call("viewer_resize", this.fitCanvas());
        const wait = this.call("viewer_draw");
        clearTimeout(this.timer);
        if (wait < 0) return this.isOpen = false;
        if (wait === 0) this.drawSoon();
        else if (wait < Infinity) this.timer = setTimeout(() => this.drawSoon(), 1000 * wait);
        if (wait > LONGEST_REFINING_PAUSE && !this.frame) this.rest();
        return true;
    }

    // Browsers limit how often the address may change, so it follows only a picture at rest.
    rest() {
        const scene = this.isTouched ? this.output("viewer_print_scene") : this.scene;
        if (scene !== this.scene) {
            this.scene = scene;
            setState("live");
            try {
                history.replaceState(null, "", addressOf(scene));
            } catch { /* a page in a sandbox has no address of its own */ }
        }
        this.canvas.setAttribute("aria-busy", false);
        if (!performance.getEntriesByName("rest").length) performance.mark("rest");
    }

    loseGraphics(event) {
        event.preventDefault(); // asks for them back
        if (!this.isOpen) return;
        this.scene = this.output("viewer_print_scene");
        this.call("viewer_close");
        this.isOpen = false;
        setState("loading", "The browser has taken its graphics away. If the picture does not return, reload the page.");
    }

    listen() {
        const {canvas} = this;
        listenForInput(canvas, (...event) => {
            if (!this.isOpen) return;
            canvas.setAttribute("aria-busy", true);
            this.sign.cover(() => this.send(...event));
        });
        for (const name of ["pointermove", "pointerdown", "keydown"]) // they come before any use of the panel
            addEventListener(name, () => this.sign.cover(() => {}), {capture: true});
        new ResizeObserver(() => this.drawSoon()).observe(canvas);
        addEventListener("resize", () => this.drawSoon()); // the pixel ratio may change alone
        addEventListener("hashchange", () => this.bundle && this.openAtAddress(this.bundle));
        canvas.addEventListener("webglcontextlost", (event) => this.loseGraphics(event));
        canvas.addEventListener("webglcontextrestored",
                                () => this.bundle && this.open(this.bundle, [["The scene", this.scene]]));
        addEventListener("dragover", (event) => event.preventDefault());
        addEventListener("drop", (event) => {
            event.preventDefault();
            this.drop(event.dataTransfer.files[0]);
        });
        byId("file").onchange = ({target}) => this.drop(target.files[0]).then(() => target.value = "");
        for (const button of document.querySelectorAll(".opens")) button.onclick = () => byId("file").click();
        byId("about").onclick = () => byId("notices").showModal();
        byId("close").onclick = () => byId("notices").close();
        byId("hide").onclick = ({target}) =>
            target.setAttribute("aria-expanded", !document.body.classList.toggle("without-panel"));
    }
}

// For the browser's console: the commands of `view --script`, and `view --benchmark`.
function publish(viewer) {
    const run = (...call) => {
        viewer.sign.flush();
        try {
            return viewer.output(...call);
        } finally {
            viewer.changed();
        }
    };
    window.sulcus = {
        script: (text) => run("viewer_run_script", ["script"], [["script", text]]),
        benchmark: (frames) => run("viewer_benchmark", [frames]),
    };
}

// The program uses WebAssembly's vectors, so this tries a function that returns one.
function canRun() {
    const module = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123, 3, 2, 1, 0, 10, 8, 1, 6, 0, 65, 0, 253, 15, 11];
    return window.DecompressionStream && window.WebAssembly?.validate(Uint8Array.from(module));
}

async function start() {
    const canvas = byId("picture"), viewer = new Viewer(canvas);
    const isParsed = new Promise((resolve) => addEventListener("DOMContentLoaded", resolve));
    setState("loading", "Opening…");
    if (canRun()) await Promise.all([viewer.load(), isParsed]);
    const own = viewer.program && byId("data") && viewer.holdOwnData();
    viewer.fitCanvas();
    // This waits for the graphics process, which until now was busy with the still picture.
    if (!canRun() || !canvas.getContext("webgl2", {alpha: false, antialias: false, depth: false}))
        return setState("still", "This browser has no WebGL2, or is too old, so it cannot show the brain live. " +
                                 "Use a recent Chrome, Edge, Firefox or Safari, with graphics acceleration on.");
    viewer.listen();
    publish(viewer);
    if (own) viewer.openOwnData(own);
    else if (byId("still")) throw new Error("it is cut short");
    else setState("empty");
    performance.mark("live");
}

start().catch((cause) => setState("still", `This page is damaged (${cause.message}). Copy it again.`));
