// The panel as HTML. The viewer describes every widget on each frame (html_panel.c), and this keeps
// an element for each, so that focus, scrolling and a drag outlast the frames. All text is set as
// text, never as markup.

const Action = {NONE: 0, USE: 1, TYPE: 2, TICK: 3, OPEN: 4}; // as in html_panel.c

function element(tag, properties = {}, ...children) {
    const made = document.createElement(tag);
    for (const [name, value] of Object.entries(properties)) {
        if (name.startsWith("aria-") || name === "role") made.setAttribute(name, value);
        else made[name] = value;
    }
    made.append(...children);
    return made;
}

function labelled(label, ...controls) {
    return element("div", {className: "line"}, element("span", {}, label), ...controls);
}

// ---- Widgets. Each makes its element, and `show`, which brings that up to date. ----

// Until its text is edited, the keys for undo are the viewer's (input.js).
function field(label, enter) {
    const input = element("input", {type: "text", spellcheck: false, "aria-label": label});
    let shown = "";
    input.onfocus = () => input.select();
    input.oninput = () => input.isEdited = true;
    input.onchange = () => {
        input.isEdited = false;
        const typed = input.value;
        input.value = shown;
        enter(typed);
    };
    input.onblur = () => input.isEdited = false;
    return {input, show(text) { shown = text; if (!input.isEdited) input.value = text; }};
}

function buttonGroup({label, choices = [], ramps}, act, canBeChosen) {
    const buttons = choices.map((choice, index) => {
        const button = element("button", {onclick: () => act(Action.USE, index)}, ramps ? "" : choice);
        if (ramps) {
            button.style.background = `linear-gradient(90deg, ${ramps[index]})`;
            button.title = choice;
            button.setAttribute("aria-label", choice);
        }
        return button;
    });
    const group = element("div", {className: ramps ? "ramps" : "buttons", role: "group"}, ...buttons);
    if (label) group.setAttribute("aria-label", label);
    return {
        root: label && !ramps ? element("div", {className: "choice"}, element("span", {}, label), group)
                              : group,
        show({index}) {
            if (canBeChosen) buttons.forEach((button, at) => button.setAttribute("aria-pressed", at === index));
        },
    };
}

function textWidget(tag, className) {
    const root = element(tag, {className});
    return {root, show: ({label, text}) => root.textContent = text || label};
}

const widgetMakers = {
    title({label, choices}, act) {
        const buttons = choices.map((choice, index) => element("button", {onclick: () => act(Action.USE, index)}, choice));
        buttons.at(-1).setAttribute("aria-label", "List the keys");
        return {
            root: element("header", {}, element("h1", {}, label), ...buttons),
            show: ({idle = []}) => buttons.forEach((button, at) => button.setAttribute("aria-disabled", idle.includes(choices[at]))),
        };
    },
    body() {
        const root = element("div", {className: "body"});
        return {root, inside: root};
    },
    foot: () => ({root: element("footer")}),
    section({label}, act) {
        const button = element("button", {onclick: () => act(Action.USE)}, label);
        const inside = element("div"), root = element("section", {}, element("h2", {}, button), inside);
        return {
            root, inside,
            show({isOn}) {
                const isOpened = isOn && button.getAttribute("aria-expanded") === "false";
                button.setAttribute("aria-expanded", Boolean(isOn));
                if (isOpened) queueMicrotask(() => root.scrollIntoView({block: "nearest"}));
            },
        };
    },
    list({label, isShort}) {
        const root = element("div", {className: isShort ? "list short" : "list", role: "group", "aria-label": label});
        root.onkeydown = (event) => {
            const side = {ArrowUp: "previousSibling", ArrowDown: "nextSibling"}[event.key];
            const next = side && event.target.closest(".row")?.[side]?.querySelector(".name");
            if (!next) return;
            next.focus();
            event.preventDefault();
        };
        return {root, inside: root};
    },
    gap: () => ({root: element("div", {className: "gap"})}),
    heading: () => textWidget("h3", ""),
    note: () => textWidget("p", "note"),
    refusal() {
        const view = textWidget("p", "note refusal");
        view.root.setAttribute("role", "alert");
        return view;
    },
    readout({label}) {
        const value = element("div", {className: "readout"});
        return {root: labelled(label, value), show: ({text}) => value.textContent = text};
    },
    switch({label}, act) {
        const input = element("input", {type: "checkbox", role: "switch", onchange: () => act(Action.USE)});
        return {
            root: element("label", {className: "line wide"}, element("span", {}, label), input),
            show: ({isOn}) => input.checked = Boolean(isOn),
        };
    },
    slider({label}, act, hold) {
        const range = element("input", {type: "range", min: 0, "aria-label": label, onpointerdown: hold});
        range.oninput = () => act(Action.USE, range.valueAsNumber / range.max);
        const number = field(`${label} value`, (typed) => act(Action.TYPE, typed));
        number.input.className = "number";
        return {
            root: labelled(label, range, number.input),
            show({value, share, steps}) {
                Object.assign(range, {max: steps || 1, step: steps ? 1 : "any", disabled: share === undefined});
                range.value = share * range.max;
                range.classList.toggle("auto", value === "auto");
                range.style.setProperty("--share", `${100 * (share ?? 0)}%`);
                range.setAttribute("aria-valuetext", value);
                number.show(value);
            },
        };
    },
    color({label}, act) {
        const input = element("input", {type: "color"});
        input.oninput = () => act(Action.USE, parseInt(input.value.slice(1), 16));
        return {
            root: element("label", {className: "line wide"}, element("span", {}, label), input),
            show: ({value}) => input.value = value,
        };
    },
    text({label}, act) {
        const text = field(label, (typed) => act(Action.TYPE, typed));
        return {root: labelled(label, text.input), show: ({value}) => text.show(value)};
    },
    choice: (widget, act) => buttonGroup(widget, act, true),
    buttons: (widget, act) => buttonGroup(widget, act, false),
    row({label}, act) {
        const arrow = element("button", {className: "arrow", "aria-label": `Parts of ${label}`});
        const tick = element("input", {type: "checkbox", "aria-label": `${label} tick`});
        const swatch = element("i"), detail = element("small");
        const name = element("button", {className: "name"}, swatch, element("span", {}, label), detail);
        arrow.onclick = () => act(Action.OPEN);
        tick.onchange = () => act(Action.TICK);
        name.onclick = () => act(Action.USE);
        const root = element("div", {className: "row"}, arrow, tick, name);
        return {
            root,
            show(row) {
                root.style.marginLeft = `${14 * row.depth}px`;
                arrow.hidden = row.isOpen === undefined;
                arrow.setAttribute("aria-expanded", Boolean(row.isOpen));
                tick.hidden = row.isTicked === undefined;
                tick.checked = Boolean(row.isTicked);
                swatch.hidden = !row.swatch;
                swatch.style.background = row.swatch;
                detail.textContent = row.detail;
                name.setAttribute("aria-pressed", Boolean(row.isSelected));
                if (row.mustShow) queueMicrotask(() => root.scrollIntoView({block: "nearest"}));
            },
        };
    },
};

// ---- The whole ----

class Panel {
    // `send` must have the viewer run its description, which then finds `action`.
    constructor(root, send) {
        Object.assign(this, {root, send, views: new Map(), action: null, held: null, help: "", hint: ""});
        for (const name of ["pointerover", "focusin"])
            root.addEventListener(name, ({target}) => this.explain(target.closest("[data-help]")?.dataset.help));
        root.addEventListener("pointerleave", () => this.explain(""));
        for (const name of ["pointerup", "pointercancel"])
            addEventListener(name, () => {
                if (this.held === null) return;
                this.held = null;
                this.act({});
            });
    }

    // For undo, a slider's drag is one change, and so are quick moves by keys or in a colour picker.
    isNew({key, kind}, action) {
        const REPEAT_MS = 600, last = this.moved;
        const isMove = action === Action.USE && ["slider", "color"].includes(kind);
        this.moved = isMove ? {key, time: performance.now()} : null;
        return !(isMove && last?.key === key && (this.held === key || this.moved.time - last.time < REPEAT_MS));
    }

    act(action) {
        this.action = action;
        if (action.kind !== Action.USE || action.value === undefined) this.touched = action.key;
        this.send();
        this.action = null;
    }

    explain(help) {
        this.help = help;
        const foot = this.root.querySelector("footer"), text = help || this.hint;
        if (foot && foot.textContent !== text) foot.textContent = text;
    }

    begin() {
        this.open = [{key: "", children: []}];
        this.counts = new Map();
    }

    // A widget is known from frame to frame by its kind, its label and what it stands in.
    add(kind, label) {
        const last = this.open.at(-1);
        if (last.kind === "section" && !last.isOn) this.open.pop(); // a closed one has no end
        if (kind === "end") {
            this.open.pop();
            this.widget = {};
            return Action.NONE;
        }
        const parent = this.open.at(-1), name = `${parent.key}\n${kind} ${label}`;
        this.counts.set(name, (this.counts.get(name) ?? 0) + 1);
        this.widget = {kind, label, key: `${name} ${this.counts.get(name)}`};
        parent.children.push(this.widget);
        if (["body", "section", "list"].includes(kind)) this.open.push(Object.assign(this.widget, {children: []}));
        return this.action?.key === this.widget.key ? this.action.kind : Action.NONE;
    }

    // A run with an action leaves the description half old, and a frame always follows it.
    end() {
        if (this.action) return;
        const kept = new Map();
        this.fill(this.root, this.open[0].children, kept);
        this.views = kept;
        this.touched = null;
        this.explain(this.help);
    }

    fill(parent, widgets, kept) {
        const roots = widgets.map((widget) => this.update(widget, kept).root), wanted = new Set(roots);
        for (const child of [...parent.children]) if (!wanted.has(child)) child.remove();
        let next = parent.firstChild;
        for (const root of roots) {
            if (root === next) next = next.nextSibling;
            else parent.insertBefore(root, next);
        }
    }

    update({children, ...widget}, kept) {
        const {key, kind} = widget, state = JSON.stringify(widget);
        const form = JSON.stringify([widget.choices, widget.ramps]);
        let view = this.views.get(key);
        if (view?.form !== form) {
            const act = (action, value) => this.act({key, kind: action, value, isNew: this.isNew(widget, action)});
            view = {form, ...widgetMakers[kind](widget, act, () => Object.assign(this, {held: key, moved: null}))};
        }
        if (view.state !== state || key === this.touched) { // it may have refused what was done
            view.state = state;
            view.root.dataset.help = kind === "foot" ? "" : widget.help.replace(/(i)nto the working folder/i, "$1nto your downloads");
            view.show?.(widget);
        }
        if (kind === "foot") this.hint = widget.text;
        if (children) this.fill(view.inside, children, kept);
        kept.set(key, view);
        return view;
    }
}
