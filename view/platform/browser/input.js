// Turns the browser's pointer, touch, wheel and key events into the viewer's (view/layers/event.h).

const EventKind = {MOVE: 0, PRESS: 1, RELEASE: 2, LEAVE: 4, WHEEL: 5, KEY: 6,
                   TOUCH_DOWN: 7, TOUCH_MOVE: 8, TOUCH_UP: 9};

// The keys that type nothing, numbered from the first after Unicode.
const FIRST_NAMED_KEY = 0x110000;
const NAMED_KEYS = ["Escape", "Enter", "Tab", "Backspace", "Delete", "ArrowLeft", "ArrowRight", "ArrowUp",
                    "ArrowDown", "PageUp", "PageDown", "Home", "End"];

// Every other shortcut stays the browser's.
const SHORTCUTS = "szy";

// AltGr types characters, and some systems report it as Control with Alt.
function modifiersOf(event) {
    if (event.getModifierState("AltGraph")) return Number(event.shiftKey);
    return event.shiftKey + 2 * (event.ctrlKey || event.metaKey) + 4 * event.altKey;
}

// Null for a key that is the browser's, or that works the control which has the focus.
function keyOf(event) {
    const {key, target} = event, isCharacter = [...key].length === 1;
    const isUndo = modifiersOf(event) & 2 && /^[zy]$/i.test(key);
    if (key === "Tab" || target.closest("dialog")) return null;
    if (target.matches("input[type=text]") && (target.isEdited || !isUndo)) return null;
    if (target.matches("input, button") && key !== "Escape" && (key === " " || !isCharacter)) return null;
    if (modifiersOf(event) & 2)
        return isCharacter && SHORTCUTS.includes(key.toLowerCase()) ? key.toLowerCase().codePointAt(0) : null;
    if (isCharacter) return key.codePointAt(0);
    return NAMED_KEYS.includes(key) && !event.altKey ? FIRST_NAMED_KEY + NAMED_KEYS.indexOf(key) : null;
}

// Calls send(kind, modifiers, x, y, detail, wheel).
function listenForInput(canvas, send) {
    const PIXELS_PER_NOTCH = 100, LINES_PER_NOTCH = 3, PINCH_GAIN = 8;
    let x = 0, y = 0, held = 0;
    const report = (kind, event, detail = 0) => {
        const box = canvas.getBoundingClientRect();
        [x, y] = [event.clientX - box.left, event.clientY - box.top];
        send(kind, modifiersOf(event), x, y, detail, 0);
    };

    // A second button arrives as a move, so presses are found from the set of those that are held.
    const followMouse = (event) => {
        if (event.type === "pointermove") report(EventKind.MOVE, event);
        const now = canvas.hasPointerCapture(event.pointerId) && event.type !== "pointercancel" ? event.buttons : 0;
        for (let button = 0; button < 3; button++)
            if ((now ^ held) >> button & 1)
                report(now >> button & 1 ? EventKind.PRESS : EventKind.RELEASE, event, button);
        held = now;
    };
    const touchKinds = {pointerdown: EventKind.TOUCH_DOWN, pointermove: EventKind.TOUCH_MOVE,
                        pointerup: EventKind.TOUCH_UP, pointercancel: EventKind.TOUCH_UP};
    for (const [name, kind] of Object.entries(touchKinds))
        canvas.addEventListener(name, (event) => {
            if (name === "pointerdown") canvas.setPointerCapture(event.pointerId);
            if (event.pointerType === "touch") report(kind, event, event.pointerId);
            else followMouse(event);
        });
    canvas.addEventListener("pointerleave", (event) => {
        if (event.pointerType !== "touch") report(EventKind.LEAVE, event);
    });
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());

    // A touchpad's pinch arrives as the wheel with Control, and Shift may turn the wheel sideways.
    canvas.addEventListener("wheel", (event) => {
        event.preventDefault();
        const delta = event.deltaY || (event.shiftKey ? event.deltaX : 0);
        const notches = -delta / [PIXELS_PER_NOTCH, LINES_PER_NOTCH, 1][event.deltaMode];
        const isPinch = event.ctrlKey && Math.abs(notches) < 0.5;
        send(EventKind.WHEEL, isPinch ? 0 : modifiersOf(event), event.offsetX, event.offsetY, 0,
             isPinch ? PINCH_GAIN * notches : notches);
    }, {passive: false});

    addEventListener("keydown", (event) => {
        const key = keyOf(event);
        if (key === null) return;
        event.preventDefault();
        send(EventKind.KEY, modifiersOf(event), x, y, key, 0);
    });
}
