/* The calls to ImGui, and nothing that can be done without it. It works in pixels here, so that
 * text and edges stay crisp at any scale. */
#include <cmath>
#include <cstdio>
#include <cstring>

#include <imgui.h>
#include <xxhash.h>

extern "C" {
#include "view/app/theme.h"
#include "view/gpu/embedded.h"
#include "view/platform/gui.h"
}

struct Gui {
    ImGuiContext *context;
    float scale;
    double seconds;
    int key; /* of this frame's event, or 0 */
    int open_panes;
    bool is_picking_color;
    ImGuiStorage name_uses;
    ImGuiTextBuffer edited_text;
};

static Rect in_pixels(const Gui *gui, Rect rect) {
    rect = rect_rounded(rect_scaled(rect, gui->scale));
    return {rect.x, rect.y, max_float(rect.width, 1), max_float(rect.height, 1)};
}

static Rect in_points(const Gui *gui, ImVec2 low, ImVec2 high) {
    return rect_scaled({low.x, low.y, high.x - low.x, high.y - low.y}, 1 / gui->scale);
}

/* ---- Input ---- */

static const int editing_keys[][2] = {{KEY_ESCAPE, ImGuiKey_Escape},
                                      {KEY_ENTER, ImGuiKey_Enter},
                                      {KEY_DELETE, ImGuiKey_Delete},
                                      {KEY_BACKSPACE, ImGuiKey_Backspace},
                                      {KEY_LEFT, ImGuiKey_LeftArrow},
                                      {KEY_RIGHT, ImGuiKey_RightArrow},
                                      {KEY_HOME, ImGuiKey_Home},
                                      {KEY_END, ImGuiKey_End},
                                      {'a', ImGuiKey_A},
                                      {'c', ImGuiKey_C},
                                      {'v', ImGuiKey_V},
                                      {'x', ImGuiKey_X},
                                      {'z', ImGuiKey_Z}};

#if IMGUI_VERSION_NUM >= 18900
static void feed(ImGuiIO &io, const Event &event) {
    io.ConfigInputTrickleEventQueue = false;
    io.AddKeyEvent(ImGuiMod_Ctrl, event.modifiers & MODIFIER_CONTROL);
    io.AddKeyEvent(ImGuiMod_Shift, event.modifiers & MODIFIER_SHIFT);
    if (event.kind == EVENT_PRESS || event.kind == EVENT_RELEASE)
        io.AddMouseButtonEvent(event.button, event.kind == EVENT_PRESS);
    if (event.kind <= EVENT_RELEASE) io.AddMousePosEvent(event.position.x, event.position.y);
    if (event.kind == EVENT_LEAVE) io.AddMousePosEvent(-FLT_MAX, -FLT_MAX);
    if (event.kind == EVENT_WHEEL) io.AddMouseWheelEvent(0, event.wheel);
}

static void press_key(ImGuiIO &io, int key) {
    io.AddKeyEvent(ImGuiKey(key), true);
}

#else /* Debian 12's ImGui, 1.86, has no queue of events */
static void feed(ImGuiIO &io, const Event &event) {
    io.KeyCtrl = event.modifiers & MODIFIER_CONTROL;
    io.KeyShift = event.modifiers & MODIFIER_SHIFT;
    if (event.kind == EVENT_PRESS || event.kind == EVENT_RELEASE)
        io.MouseDown[event.button] = event.kind == EVENT_PRESS;
    if (event.kind <= EVENT_RELEASE) io.MousePos = {event.position.x, event.position.y};
    if (event.kind == EVENT_LEAVE) io.MousePos = {-FLT_MAX, -FLT_MAX};
    if (event.kind == EVENT_WHEEL) io.MouseWheel += event.wheel;
}

static void press_key(ImGuiIO &io, int key) {
    io.KeyMap[key] = key;
    io.KeysDown[key] = true;
}

#endif

static void take_event(Gui *gui, const Event &event) {
    ImGuiIO &io = ImGui::GetIO();
    feed(io, event);
    if (event.kind != EVENT_KEY) return;
    gui->key = event.key;
    if (event.key < KEY_ESCAPE && !(event.modifiers & MODIFIER_CONTROL))
        return io.AddInputCharacter(event.key);
    for (const auto &pair : editing_keys)
        if (pair[0] == event.key) press_key(io, pair[1]);
}

/* ---- Frames ---- */

static void destroy(void *gui) {
    ImGui::DestroyContext(static_cast<Gui *>(gui)->context);
    delete static_cast<Gui *>(gui);
}

Gui *gui_create(Arena *arena) {
    Gui *gui = new Gui{ImGui::CreateContext()};
    arena_defer(arena, destroy, gui);
    ImGuiIO &io = ImGui::GetIO();
    io.IniFilename = io.LogFilename = nullptr;
    io.ConfigInputTextCursorBlink = false; /* a blink would keep the window awake */
    io.Fonts->Flags |= ImFontAtlasFlags_NoMouseCursors | ImFontAtlasFlags_NoBakedLines |
                       ImFontAtlasFlags_NoPowerOfTwoHeight;
    return gui;
}

/* For text fields alone: Latin, Greek, Cyrillic, and punctuation. */
static void load_font(ImGuiIO &io, float scale) {
    static const ImWchar ranges[] = {0x20, 0x17f, 0x391, 0x3c9, 0x400, 0x45f, 0x2010, 0x2026, 0};
    const EmbeddedFile *file = embedded_find("font.ttf");
    ImFontConfig config;
    config.FontDataOwnedByAtlas = false;
    config.OversampleH = 2;
    config.RasterizerMultiply = 1.1f;
    io.Fonts->Clear();
    io.Fonts->AddFontFromMemoryTTF(const_cast<uint8_t *>(file->data), (int)file->size,
                                   TEXT_SIZE * scale, &config, ranges);
    io.Fonts->Build();
}

static void set_style(ImGuiStyle &style, float scale) {
    style.WindowBorderSize = style.ChildBorderSize = 0;
    style.WindowMinSize = {1, 1};
    style.WindowPadding = {8 * scale, 8 * scale};
    style.ScrollbarSize = roundf(9 * scale);
    style.FrameRounding = style.PopupRounding = style.ScrollbarRounding = CORNER_RADIUS * scale;
    auto paint = [&](ImGuiCol role, Rgba color) {
        style.Colors[role] = ImColor(color.red, color.green, color.blue, color.alpha);
    };
    paint(ImGuiCol_Text, THEME_TEXT);
    paint(ImGuiCol_TextSelectedBg, rgba_faded(THEME_ACCENT, 0.4f));
    paint(ImGuiCol_PopupBg, THEME_RAISED);
    paint(ImGuiCol_Border, THEME_TRACK);
    paint(ImGuiCol_FrameBg, THEME_CONTROL);
    paint(ImGuiCol_ScrollbarBg, {});
    paint(ImGuiCol_ScrollbarGrab, THEME_TRACK);
    paint(ImGuiCol_ScrollbarGrabHovered, THEME_FAINT);
    paint(ImGuiCol_ScrollbarGrabActive, THEME_MUTED);
}

void gui_begin_frame(Gui *gui, WindowSize size, double seconds, const Event *event) {
    ImGuiIO &io = ImGui::GetIO();
    if (gui->scale != size.pixels_per_point) load_font(io, size.pixels_per_point);
    gui->scale = size.pixels_per_point;
    gui->key = 0;
    gui->is_picking_color = false;
    if (event) take_event(gui, *event);
    io.DisplaySize = {(float)size.pixels_x, (float)size.pixels_y};
    io.DeltaTime = clamp_float(seconds - gui->seconds, 1e-4f, 10);
    gui->seconds = seconds;
    gui->name_uses.Clear();
    set_style(ImGui::GetStyle(), gui->scale);
    ImGui::NewFrame();
}

static void add_triangles(const Gui *gui, const ImDrawList *list, const ImDrawCmd &command,
                          Canvas *canvas) {
    const ImFontAtlas *atlas = ImGui::GetIO().Fonts;
    CanvasVertex *vertices = arena_array(canvas->arena, CanvasVertex, command.ElemCount);
    for (unsigned i = 0; i < command.ElemCount; i++) {
        ImDrawVert own = list->VtxBuffer[list->IdxBuffer[command.IdxOffset + i]];
        vertices[i].at = {own.pos.x / gui->scale, own.pos.y / gui->scale};
        vertices[i].texel = {own.uv.x * atlas->TexWidth, own.uv.y * atlas->TexHeight};
        memcpy(&vertices[i].color, &own.col, sizeof own.col);
    }
    const ImVec4 clip = command.ClipRect;
    canvas_clip(canvas, in_points(gui, {clip.x, clip.y}, {clip.z, clip.w}));
    canvas_triangles(canvas, vertices, command.ElemCount,
                     {atlas->TexPixelsAlpha8, atlas->TexWidth, atlas->TexHeight});
}

bool gui_end_frame(Gui *gui, Canvas *canvas) {
    ImGuiIO &io = ImGui::GetIO();
    ImGui::Render();
    const ImDrawData *data = ImGui::GetDrawData();
    for (int i = 0; i < data->CmdListsCount; i++)
        for (const ImDrawCmd &command : data->CmdLists[i]->CmdBuffer)
            add_triangles(gui, data->CmdLists[i], command, canvas);
    if (!gui->key) return io.WantCaptureMouse;
    io.ClearInputKeys(); /* so that each event is a fresh press */
    return io.WantTextInput || io.WantCaptureKeyboard || gui->is_picking_color;
}

/* ---- Panes and controls ---- */

/* Controls of the same name are told apart by their order. ImGui's own hash of a text would give
 * "###" a meaning. */
static ImGuiID identify(Gui *gui, const char *name) {
    ImGuiID id = XXH32(name, strlen(name), ImGui::GetID("pane"));
    return id + (*gui->name_uses.GetIntRef(id))++;
}

float gui_begin_pane(Gui *gui, const char *name, Rect rect) {
    constexpr ImGuiWindowFlags PLAIN = ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize |
                                       ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoBackground |
                                       ImGuiWindowFlags_NoNav;
    Rect box = in_pixels(gui, rect);
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, ImVec2());
    if (gui->open_panes++ == 0) {
        ImGui::SetNextWindowPos({box.x, box.y});
        ImGui::SetNextWindowSize({box.width, box.height});
        ImGui::Begin(name, nullptr,
                     PLAIN | ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    } else {
        ImGui::SetCursorScreenPos({box.x, box.y});
        ImGui::BeginChild(identify(gui, name), {box.width, box.height}, false, PLAIN);
    }
    ImGui::PopStyleVar();
    return rect.y - ImGui::GetScrollY() / gui->scale;
}

void gui_end_pane(Gui *gui, float content_bottom) {
    ImGui::SetCursorScreenPos({ImGui::GetWindowPos().x, floorf(content_bottom * gui->scale) - 1});
    ImGui::Dummy({0, 0});
    --gui->open_panes ? ImGui::EndChild() : ImGui::End();
}

void gui_scroll_to(Gui *gui, float y) {
    ImGui::SetScrollFromPosY(y * gui->scale - ImGui::GetWindowPos().y);
}

Rect gui_clip(const Gui *gui) {
    const ImDrawList *list = ImGui::GetWindowDrawList();
    return in_points(gui, list->GetClipRectMin(), list->GetClipRectMax());
}

/* Ended by end_control. Returns its size. */
static ImVec2 begin_control(Gui *gui, const char *name, Rect rect) {
    Rect box = in_pixels(gui, rect);
    ImGui::SetCursorScreenPos({box.x, box.y});
    ImGui::PushID((int)identify(gui, name));
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding,
                        {roundf(6 * gui->scale), (box.height - ImGui::GetFontSize()) / 2});
    return {box.width, box.height};
}

static void end_control() {
    ImGui::PopStyleVar();
    ImGui::PopID();
}

Sensed gui_sense(Gui *gui, const char *name, Rect rect) {
    bool was_clicked = ImGui::InvisibleButton("##", begin_control(gui, name, rect));
    end_control();
    ImVec2 pointer = ImGui::GetMousePos();
    return {ImGui::IsItemHovered(),
            ImGui::IsItemActive(),
            was_clicked,
            {pointer.x / gui->scale, pointer.y / gui->scale}};
}

bool gui_edit_text(Gui *gui, const char *name, Rect rect, char *text, size_t capacity) {
    SCRATCH(scratch);
    char *shown = static_cast<char *>(arena_copy(&scratch, text, capacity, 1));
    ImGui::SetNextItemWidth(begin_control(gui, name, rect).x);
    ImGui::InputText("##", shown, capacity, ImGuiInputTextFlags_AutoSelectAll);
    if (ImGui::IsItemActive() || ImGui::IsItemEdited()) {
        gui->edited_text.clear();
        gui->edited_text.append(shown);
    }
    bool is_entered =
        ImGui::IsItemDeactivatedAfterEdit() && !text_equal(gui->edited_text.c_str(), text);
    if (is_entered) snprintf(text, capacity, "%s", gui->edited_text.c_str());
    end_control();
    return is_entered;
}

bool gui_edit_color(Gui *gui, const char *name, Rect rect, Color *color) {
    constexpr ImGuiColorEditFlags BARE =
        ImGuiColorEditFlags_NoInputs | ImGuiColorEditFlags_NoLabel |
        ImGuiColorEditFlags_NoSidePreview | ImGuiColorEditFlags_NoOptions |
        ImGuiColorEditFlags_NoSmallPreview;
    ImVec4 value = ImColor(color->red, color->green, color->blue);
    bool is_clicked = gui_sense(gui, name, rect).was_clicked, is_changed = false;
    begin_control(gui, name, rect);
    if (is_clicked) ImGui::OpenPopup("picker");
    if (ImGui::BeginPopup("picker")) {
        ImGui::SetNextItemWidth(180 * gui->scale);
        is_changed = ImGui::ColorPicker3("##", &value.x, BARE);
        gui->is_picking_color = true;
        if (gui->key == KEY_ESCAPE) ImGui::CloseCurrentPopup();
        ImGui::EndPopup();
    }
    end_control();
    ImU32 bytes = ImColor(value);
    if (is_changed) *color = {uint8_t(bytes), uint8_t(bytes >> 8), uint8_t(bytes >> 16)};
    return is_changed;
}
