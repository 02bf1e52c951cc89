// The functions of page.h that the viewer calls. Emscripten links them into the program, and
// viewer.js hands it `canvas`, `panel` and `announce` as members of Module.
mergeInto(LibraryManager.library, {
    page_start_webgl__deps: ["$GL"],
    page_start_webgl: function () {
        var context = Module.canvas.getContext("webgl2");
        if (!context || context.isContextLost()) return false;
        Module.canvas.longestSide = context.getParameter(context.MAX_TEXTURE_SIZE);
        // Asking for an extension waits for the graphics process, so only those in use are asked for.
        GL.makeContextCurrent(GL.registerContext(context, {majorVersion: 2, enableExtensionsByDefault: false}));
        return true;
    },
    page_blends_floats: function () {
        return Boolean(GLctx.getExtension("OES_texture_float_linear"));
    },

    page_announce: function (message) {
        Module.announce(UTF8ToString(message));
    },
    page_add_widget: function (kind, label) {
        return Module.panel.add(UTF8ToString(kind), UTF8ToString(label));
    },
    page_set_text: function (name, text) {
        Module.panel.widget[UTF8ToString(name)] = UTF8ToString(text);
    },
    page_set_number: function (name, number) {
        Module.panel.widget[UTF8ToString(name)] = number;
    },
    page_append_text: function (name, text) {
        var widget = Module.panel.widget, key = UTF8ToString(name);
        widget[key] = widget[key] || [];
        widget[key].push(UTF8ToString(text));
    },
    page_action_number: function () {
        return Module.panel.action.value;
    },
    page_action_text: function (text, capacity) {
        stringToUTF8(Module.panel.action.value, text, capacity);
    },
    page_widget_is_held: function () {
        return Module.panel.widget.key === Module.panel.held;
    },
    page_has_action: function () {
        return Boolean(Module.panel.action);
    },
    page_action_is_new: function () {
        return Boolean(Module.panel.action && Module.panel.action.isNew);
    },
    page_begin_panel: function () {
        Module.panel.begin();
    },
    page_end_panel: function () {
        Module.panel.end();
    },
});
