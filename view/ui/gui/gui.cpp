/* The calls to ImGui, and nothing that can be done without it. It works in pixels here, so that
 * text and edges stay crisp at any scale. */
#include <cmath>
#include <cstring>

#include <imgui.h>
#include <imgui_internal.h>

extern "C" {
#include "view/render/embedded.h"
#include "view/ui/gui/gui.h"
#include "view/ui/gui/pixel_marks.h"
#include "view/ui/gui/theme.h"
#include "view/ui/gui/typefaces.h"
}

static_assert(sizeof(OverlayVertex) == sizeof(ImDrawVert) && sizeof(ImDrawIdx) == sizeof(uint16_t),
              "ImGui's triangles are handed on as they are");

struct Gui {
    ImGuiContext *context;
    Typefaces *typefaces;
    float scale;
    double seconds;
    bool glyphs_are_new;
    ImGuiStorage name_uses;
    ImGuiTextBuffer edited_text;
    ImVector<OverlayBatch> batches;
};

/* A button of the panel may draw a figure, with a Gui of its own, in the middle of a frame. */
static void make_current(const Gui *gui) {
    ImGui::SetCurrentContext(gui->context);
}

static ImRect corners(Rect rect) {
    return {rect.x, rect.y, rect.x + rect.width, rect.y + rect.height};
}

static ImRect in_pixels(const Gui *gui, Rect rect) {
    return corners(rect_rounded(rect_scaled(rect, gui->scale)));
}

static ImU32 packed(Rgba color) {
    return IM_COL32(color.red, color.green, color.blue, color.alpha);
}

/* ---- Glyphs ---- */

int gui_next_character(const char **text) {
    unsigned character = 0;
    *text += ImMax(1, ImTextCharFromUtf8(&character, *text, nullptr));
    return (int)character;
}

static ImFont *font_for(Gui *gui, float height, const char *text) {
    return static_cast<ImFont *>(typefaces_use(gui->typefaces, height, text));
}

static void build_atlas(Gui *gui) {
    const EmbeddedFile *file = embedded_find("font.ttf");
    ImFontAtlas *atlas = ImGui::GetIO().Fonts;
    atlas->Clear();
    typefaces_drop_unused(gui->typefaces);
    for (size_t i = 0; i < gui->typefaces->faces.count; i++) {
        Typeface &face = gui->typefaces->faces.items[i];
        ImFontConfig config;
        config.FontDataOwnedByAtlas = false;
        config.OversampleH = face.height < 40 ? 2 : 1; /* small letters fall between pixels */
        config.RasterizerMultiply = 1.1f;
        face.font = atlas->AddFontFromMemoryTTF(const_cast<uint8_t *>(file->data), (int)file->size,
                                                face.height, &config, face.ranges.items);
    }
    atlas->Build();
    gui->typefaces->lacks_glyphs = false;
    gui->glyphs_are_new = true;
}

/* ---- Frames ---- */

static void destroy(void *gui) {
    ImGui::DestroyContext(static_cast<Gui *>(gui)->context);
    delete static_cast<Gui *>(gui);
}

/* ImGui knows each by its place here. */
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

Gui *gui_create(Arena *arena) {
    Gui *gui = new Gui{ImGui::CreateContext(), typefaces_create(arena), 1};
    arena_defer(arena, destroy, gui);
    make_current(gui);
    ImGuiIO &io = ImGui::GetIO();
    io.IniFilename = io.LogFilename = nullptr;
    io.ConfigInputTextCursorBlink = false; /* a blink would keep the window awake */
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    io.Fonts->Flags |= ImFontAtlasFlags_NoMouseCursors | ImFontAtlasFlags_NoBakedLines |
                       ImFontAtlasFlags_NoPowerOfTwoHeight;
    for (int i = 0; i < IM_ARRAYSIZE(editing_keys); i++) io.KeyMap[editing_keys[i][1]] = i;
    return gui;
}

static void feed_key(ImGuiIO &io, int key) {
    if (key < KEY_ESCAPE && !io.KeyCtrl) return io.AddInputCharacter(key);
    for (int i = 0; i < IM_ARRAYSIZE(editing_keys); i++) {
        if (editing_keys[i][0] != key) continue;
        io.KeysDown[i] = true;
#if IMGUI_VERSION_NUM < 18700 /* each event is a fresh press */
        io.KeysDownDuration[i] = -1;
#else
        io.KeysData[editing_keys[i][1]].DownDuration = -1;
#endif
    }
}

void gui_feed(Gui *gui, const Event *event) {
    ImGuiIO &io = gui->context->IO;
    io.KeyCtrl = event->modifiers & MODIFIER_CONTROL;
    io.KeyShift = event->modifiers & MODIFIER_SHIFT;
    switch (event->kind) {
    case EVENT_PRESS:
    case EVENT_RELEASE: io.MouseDown[event->button] = event->kind == EVENT_PRESS; [[fallthrough]];
    case EVENT_MOVE: io.MousePos = {event->position.x, event->position.y}; break;
    case EVENT_LEAVE: io.MousePos = {-FLT_MAX, -FLT_MAX}; break;
    case EVENT_WHEEL: io.MouseWheel += event->wheel; break;
    case EVENT_KEY: feed_key(io, event->key); break;
    default: break;
    }
}

static void set_style(ImGuiStyle &style, float scale) {
    style.WindowBorderSize = style.ChildBorderSize = 0;
    style.WindowMinSize = {1, 1};
    style.WindowPadding = {8 * scale, 8 * scale};
    style.ScrollbarSize = roundf(9 * scale);
    style.FrameRounding = style.PopupRounding = style.ScrollbarRounding = CORNER_RADIUS * scale;
    auto paint = [&](ImGuiCol role, Rgba color) { style.Colors[role] = ImColor(packed(color)); };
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

void gui_begin_frame(Gui *gui, GuiFrame frame) {
    make_current(gui);
    ImGuiIO &io = ImGui::GetIO();
    gui->scale = frame.pixels_per_point;
    font_for(gui, TEXT_SIZE * gui->scale, "");
    if (gui->typefaces->lacks_glyphs) build_atlas(gui);
    io.FontDefault = font_for(gui, TEXT_SIZE * gui->scale, "");
    typefaces_begin_frame(gui->typefaces);
    io.DisplaySize = {(float)frame.width, (float)frame.height};
    io.DeltaTime = (float)ImClamp(frame.seconds - gui->seconds, 1e-4, 10.0);
    gui->seconds = frame.seconds;
    gui->name_uses.Clear();
    set_style(ImGui::GetStyle(), gui->scale);
    ImGui::NewFrame();
}

bool gui_end_frame(Gui *gui) {
    make_current(gui);
    ImGui::Render();
    memset(gui->context->IO.KeysDown, 0, sizeof gui->context->IO.KeysDown);
    return !gui->typefaces->lacks_glyphs;
}

Overlay gui_overlay(Gui *gui) {
    make_current(gui);
    const ImDrawData *data = ImGui::GetDrawData();
    gui->batches.clear();
    for (int i = 0; i < data->CmdListsCount; i++) {
        const ImDrawList *list = data->CmdLists[i];
        for (const ImDrawCmd &command : list->CmdBuffer) {
            const ImVec4 clip = command.ClipRect;
            gui->batches.push_back(
                {static_cast<const OverlayImage *>(command.TextureId),
                 {clip.x, clip.y, clip.z, clip.w},
                 reinterpret_cast<const OverlayVertex *>(list->VtxBuffer.Data + command.VtxOffset),
                 list->IdxBuffer.Data + command.IdxOffset,
                 ImMin(list->VtxBuffer.Size - command.VtxOffset, 1u << 16),
                 command.ElemCount});
        }
    }
    const ImFontAtlas *atlas = ImGui::GetIO().Fonts;
    Overlay overlay = {gui->batches.Data, (size_t)gui->batches.Size, atlas->TexPixelsAlpha8,
                       atlas->TexWidth,   atlas->TexHeight,          gui->glyphs_are_new};
    gui->glyphs_are_new = false;
    return overlay;
}

bool gui_wants_pointer(const Gui *gui) {
    return gui->context->IO.WantCaptureMouse;
}

bool gui_wants_keys(const Gui *gui) {
    return gui->context->IO.WantTextInput || gui->context->IO.WantCaptureKeyboard;
}

/* ---- Canvases ---- */

static void draw_mark(Gui *gui, ImDrawList *list, const Mark &mark) {
    ImRect box = corners(mark.rect);
    ImU32 color = packed(mark.color), second = packed(mark.second_color);
    switch (mark.kind) {
    case MARK_PATH:
        for (size_t i = 0; i < mark.point_count; i++)
            list->PathLineTo({mark.points[i].x, mark.points[i].y});
        break;
    case MARK_BOX: list->PathRect(box.Min, box.Max, mark.radius); break;
    case MARK_GRADIENT:
        return list->AddRectFilledMultiColor(box.Min, box.Max, color, second, second, color);
    case MARK_IMAGE: return list->AddImage(mark.image, box.Min, box.Max);
    case MARK_TEXT:
        if (ImFont *font = font_for(gui, mark.rect.height, mark.text))
            list->AddText(font, mark.rect.height, box.Min, color, mark.text);
        return;
    case MARK_CLIP: list->PopClipRect(); return list->PushClipRect(box.Min, box.Max, true);
    }
    if (mark.line_width <= 0) return list->PathFillConvex(color);
    list->PathStroke(color, mark.is_closed ? ImDrawFlags_Closed : 0, mark.line_width);
}

static void draw_marks(Gui *gui, ImDrawList *list, const Canvas *canvas, float scale) {
    SCRATCH(scratch);
    Canvas pixels = pixel_marks(&scratch, canvas, scale);
    list->PushClipRect(list->GetClipRectMin(), list->GetClipRectMax());
    for (size_t i = 0; i < pixels.marks.count; i++) draw_mark(gui, list, pixels.marks.items[i]);
    list->PopClipRect();
}

void gui_draw_backdrop(Gui *gui, const Canvas *canvas, float pixels_per_point) {
    make_current(gui);
    draw_marks(gui, ImGui::GetBackgroundDrawList(), canvas, pixels_per_point);
}

void gui_draw(Gui *gui, const Canvas *canvas) {
    make_current(gui);
    draw_marks(gui, ImGui::GetWindowDrawList(), canvas, gui->scale);
}

/* ---- Panes and controls ---- */

/* Controls of the same name are told apart by their order. ImGui's own hash of a text would give
 * "###" a meaning. */
static ImGuiID identify(Gui *gui, const char *name) {
    ImGuiID id = ImHashData(name, strlen(name), ImGui::GetCurrentWindowRead()->IDStack.back());
    int use = (*gui->name_uses.GetIntRef(id))++;
    return ImHashData(&use, sizeof use, id);
}

float gui_begin_pane(Gui *gui, const char *name, Rect rect) {
    make_current(gui);
    constexpr ImGuiWindowFlags PLAIN = ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize |
                                       ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoBackground |
                                       ImGuiWindowFlags_NoNav;
    ImRect box = in_pixels(gui, rect);
    ImVec2 size = ImMax(box.GetSize(), ImVec2(1, 1));
    ImGui::PushStyleVar(ImGuiStyleVar_WindowPadding, ImVec2());
    if (ImGui::GetCurrentWindowRead()->IsFallbackWindow) {
        ImGui::SetNextWindowPos(box.Min);
        ImGui::SetNextWindowSize(size);
        ImGui::Begin(name, nullptr,
                     PLAIN | ImGuiWindowFlags_NoScrollbar | ImGuiWindowFlags_NoScrollWithMouse);
    } else {
        ImGui::SetCursorScreenPos(box.Min);
        ImGui::BeginChild(identify(gui, name), size, false, PLAIN);
    }
    ImGui::PopStyleVar();
    return rect.y - ImGui::GetScrollY() / gui->scale;
}

void gui_end_pane(Gui *gui, float content_bottom) {
    make_current(gui);
    ImGuiWindow *pane = ImGui::GetCurrentWindow();
    pane->DC.CursorMaxPos.y = floorf(content_bottom * gui->scale) - 1;
    pane->Flags &ImGuiWindowFlags_ChildWindow ? ImGui::EndChild() : ImGui::End();
}

void gui_scroll_to(Gui *gui, float y) {
    make_current(gui);
    ImGui::SetScrollFromPosY(y * gui->scale - ImGui::GetWindowPos().y);
}

bool gui_is_visible(const Gui *gui, Rect rect) {
    make_current(gui);
    return ImGui::GetCurrentWindowRead()->ClipRect.Overlaps(in_pixels(gui, rect));
}

Sensed gui_sense(Gui *gui, const char *name, Rect rect) {
    make_current(gui);
    ImRect box = in_pixels(gui, rect);
    ImGuiID id = identify(gui, name);
    ImVec2 pointer = ImGui::GetMousePos();
    Sensed sensed = {false, false, false, {pointer.x / gui->scale, pointer.y / gui->scale}};
    ImGui::KeepAliveID(id); /* or a held control would be let go after a frame */
    if (ImGui::ItemAdd(box, id))
        sensed.was_clicked = ImGui::ButtonBehavior(box, id, &sensed.is_hovered, &sensed.is_held);
    return sensed;
}

/* For ImGui's own widgets; ended by end_widget. */
static void begin_widget(Gui *gui, const char *name, Rect rect) {
    ImRect box = in_pixels(gui, rect);
    ImGui::SetCursorScreenPos(box.Min);
    ImGui::PushOverrideID(identify(gui, name));
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding,
                        {roundf(6 * gui->scale), (box.GetHeight() - ImGui::GetFontSize()) / 2});
    ImGui::SetNextItemWidth(box.GetWidth());
}

static void end_widget() {
    ImGui::PopStyleVar();
    ImGui::PopID();
}

bool gui_edit_text(Gui *gui, const char *name, Rect rect, char *text, size_t capacity) {
    make_current(gui);
    SCRATCH(scratch);
    char *shown = static_cast<char *>(arena_copy(&scratch, text, capacity, 1));
    begin_widget(gui, name, rect);
    ImGui::InputText("##", shown, capacity, ImGuiInputTextFlags_AutoSelectAll);
    font_for(gui, TEXT_SIZE * gui->scale, shown);
    if (ImGui::IsItemActive() || ImGui::IsItemEdited()) {
        gui->edited_text.clear();
        gui->edited_text.append(shown);
    }
    bool is_entered =
        ImGui::IsItemDeactivatedAfterEdit() && !text_equal(gui->edited_text.c_str(), text);
    if (is_entered) ImStrncpy(text, gui->edited_text.c_str(), capacity);
    end_widget();
    return is_entered;
}

bool gui_edit_color(Gui *gui, const char *name, Rect rect, Color *color) {
    make_current(gui);
    constexpr ImGuiColorEditFlags BARE =
        ImGuiColorEditFlags_NoInputs | ImGuiColorEditFlags_NoLabel |
        ImGuiColorEditFlags_NoSidePreview | ImGuiColorEditFlags_NoOptions |
        ImGuiColorEditFlags_NoSmallPreview;
    ImVec4 value = ImColor(color->red, color->green, color->blue);
    bool is_clicked = gui_sense(gui, name, rect).was_clicked, is_changed = false;
    begin_widget(gui, name, rect);
    if (is_clicked) ImGui::OpenPopup("picker");
    if (ImGui::BeginPopup("picker")) {
        ImGui::SetNextItemWidth(180 * gui->scale);
        is_changed = ImGui::ColorPicker3("##", &value.x, BARE);
        ImGui::CaptureKeyboardFromApp();
        if (ImGui::IsKeyPressed(ImGui::GetKeyIndex(ImGuiKey_Escape))) ImGui::CloseCurrentPopup();
        ImGui::EndPopup();
    }
    end_widget();
    ImU32 bytes = ImColor(value);
    if (is_changed) *color = {uint8_t(bytes), uint8_t(bytes >> 8), uint8_t(bytes >> 16)};
    return is_changed;
}
