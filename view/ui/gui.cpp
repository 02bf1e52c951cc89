/* ImGui works in pixels here, so that text and edges stay crisp at any scale. Its glyph atlas holds
 * only the characters that have been drawn, in the sizes in use, which keeps both the start and a
 * poster's large type cheap. */
#include <cmath>
#include <cstring>
#include <map>
#include <set>
#include <string>
#include <utility>
#include <vector>

#include <imgui.h>
#include <imgui_internal.h>

extern "C" {
#include "view/render/embedded.h"
#include "view/ui/gui.h"
#include "view/ui/theme.h"
}

static_assert(sizeof(OverlayVertex) == sizeof(ImDrawVert) && sizeof(ImDrawIdx) == sizeof(uint16_t),
              "ImGui's triangles are handed on as they are");

struct Typeface {
    std::set<ImWchar> characters;
    std::vector<ImWchar> ranges;
    ImFont *font = nullptr;
    bool is_in_use = false;
};

struct Gui {
    ImGuiContext *context = nullptr;
    float scale = 1;
    double seconds = 0;
    std::map<float, Typeface> typefaces; /* by their height in pixels */
    bool lacks_glyphs = false, glyphs_are_new = false;
    std::map<ImGuiID, int> name_uses;
    std::string edited_text;
    std::vector<OverlayBatch> batches;
};

/* A button of the panel may draw a figure, with a Gui of its own, in the middle of a frame. */
static void make_current(const Gui *gui) {
    ImGui::SetCurrentContext(gui->context);
}

static ImVec2 in_pixels(Point point, float scale) {
    return {point.x * scale, point.y * scale};
}

static ImRect in_whole_pixels(Rect rect, float scale) {
    return {roundf(rect.x * scale), roundf(rect.y * scale), roundf((rect.x + rect.width) * scale),
            roundf((rect.y + rect.height) * scale)};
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

/* Null until the atlas has been built with that size. */
static ImFont *font_for(Gui *gui, float height, const char *text) {
    constexpr float TALLEST = 400; /* taller type is magnified, or the atlas would not fit */
    Typeface &typeface = gui->typefaces[ImMin(height, TALLEST)];
    typeface.is_in_use = true;
    while (*text) gui->lacks_glyphs |= typeface.characters.insert(gui_next_character(&text)).second;
    return typeface.font;
}

static void add_font(ImFontAtlas *atlas, float height, Typeface &typeface) {
    typeface.ranges = {' ', ' ', GUI_MISSING_CHARACTER, GUI_MISSING_CHARACTER};
    for (ImWchar character : typeface.characters)
        typeface.ranges.insert(typeface.ranges.end(), 2, character);
    typeface.ranges.push_back(0);
    ImFontConfig config;
    config.FontDataOwnedByAtlas = false;
    config.OversampleH = height < 40 ? 2 : 1; /* small letters need places between the pixels */
    config.RasterizerMultiply = 1.1f;
    const EmbeddedFile *file = embedded_find("font.ttf");
    typeface.font =
        atlas->AddFontFromMemoryTTF(const_cast<unsigned char *>(file->data), (int)file->size,
                                    height, &config, typeface.ranges.data());
}

static void build_atlas(Gui *gui) {
    ImFontAtlas *atlas = ImGui::GetIO().Fonts;
    atlas->Clear();
    for (auto entry = gui->typefaces.begin(); entry != gui->typefaces.end();)
        entry = entry->second.is_in_use ? std::next(entry) : gui->typefaces.erase(entry);
    for (auto &[height, typeface] : gui->typefaces) add_font(atlas, height, typeface);
    atlas->Build();
    gui->lacks_glyphs = false;
    gui->glyphs_are_new = true;
}

/* ---- Frames ---- */

static void destroy(void *gui) {
    ImGui::DestroyContext(static_cast<Gui *>(gui)->context);
    delete static_cast<Gui *>(gui);
}

Gui *gui_create(Arena *arena) {
    Gui *gui = new Gui;
    gui->context = ImGui::CreateContext();
    arena_defer(arena, destroy, gui);
    make_current(gui);
    ImGuiIO &io = ImGui::GetIO();
    io.IniFilename = io.LogFilename = nullptr;
    io.ConfigInputTextCursorBlink = false; /* a blink would keep the window awake */
    io.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
    io.Fonts->Flags |= ImFontAtlasFlags_NoMouseCursors | ImFontAtlasFlags_NoBakedLines |
                       ImFontAtlasFlags_NoPowerOfTwoHeight;
    for (int key = 0; key < ImGuiKey_COUNT; key++) io.KeyMap[key] = key;
    return gui;
}

static void feed_key(ImGuiIO &io, const Event *event) {
    static const std::map<int, ImGuiKey> editing_keys = {{KEY_ESCAPE, ImGuiKey_Escape},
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
    auto found = editing_keys.find(event->key);
    if (event->key < KEY_ESCAPE && !io.KeyCtrl) {
        io.AddInputCharacter(event->key);
    } else if (found != editing_keys.end()) {
        io.KeysDown[found->second] = true;
        io.KeysDownDuration[found->second] = -1; /* each event is a fresh press */
    }
}

void gui_feed(Gui *gui, const Event *event) {
    ImGuiIO &io = gui->context->IO;
    io.KeyCtrl = event->modifiers & MODIFIER_CONTROL;
    io.KeyShift = event->modifiers & MODIFIER_SHIFT;
    switch (event->kind) {
    case EVENT_PRESS:
    case EVENT_RELEASE: io.MouseDown[event->button] = event->kind == EVENT_PRESS; [[fallthrough]];
    case EVENT_MOVE: io.MousePos = in_pixels(event->position, 1); break;
    case EVENT_LEAVE: io.MousePos = {-FLT_MAX, -FLT_MAX}; break;
    case EVENT_WHEEL: io.MouseWheel += event->wheel; break;
    case EVENT_KEY: feed_key(io, event); break;
    default: break;
    }
}

static void set_style(ImGuiStyle &style, float scale) {
    style.WindowBorderSize = style.ChildBorderSize = 0;
    style.WindowMinSize = {1, 1};
    style.WindowPadding = {8 * scale, 8 * scale};
    style.ScrollbarSize = roundf(9 * scale);
    style.FrameRounding = style.PopupRounding = style.ScrollbarRounding = CORNER_RADIUS * scale;
    const std::pair<ImGuiCol, Rgba> colors[] = {
        {ImGuiCol_Text, THEME_TEXT},
        {ImGuiCol_PopupBg, THEME_RAISED},
        {ImGuiCol_Border, THEME_TRACK},
        {ImGuiCol_FrameBg, THEME_CONTROL},
        {ImGuiCol_ScrollbarBg, Rgba{}},
        {ImGuiCol_ScrollbarGrab, THEME_TRACK},
        {ImGuiCol_ScrollbarGrabHovered, THEME_FAINT},
        {ImGuiCol_ScrollbarGrabActive, THEME_MUTED},
        {ImGuiCol_TextSelectedBg, rgba_faded(THEME_ACCENT, 0.4f)}};
    for (auto [role, color] : colors) style.Colors[role] = ImColor(packed(color));
}

void gui_begin_frame(Gui *gui, GuiFrame frame) {
    make_current(gui);
    ImGuiIO &io = ImGui::GetIO();
    gui->scale = frame.pixels_per_point;
    font_for(gui, TEXT_SIZE * gui->scale, "0");
    if (gui->lacks_glyphs) build_atlas(gui);
    io.FontDefault = font_for(gui, TEXT_SIZE * gui->scale, "");
    for (auto &entry : gui->typefaces) entry.second.is_in_use = false;
    io.DisplaySize = {(float)frame.width, (float)frame.height};
    io.DeltaTime = (float)ImClamp(frame.seconds - gui->seconds, 1e-4, 10.0);
    gui->seconds = frame.seconds;
    gui->name_uses.clear();
    set_style(ImGui::GetStyle(), gui->scale);
    ImGui::NewFrame();
}

bool gui_end_frame(Gui *gui) {
    make_current(gui);
    ImGui::Render();
    memset(gui->context->IO.KeysDown, 0, sizeof gui->context->IO.KeysDown);
    return !gui->lacks_glyphs;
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
    return {gui->batches.data(), gui->batches.size(), atlas->TexPixelsAlpha8,
            atlas->TexWidth,     atlas->TexHeight,    std::exchange(gui->glyphs_are_new, false)};
}

bool gui_wants_pointer(const Gui *gui) {
    return gui->context->IO.WantCaptureMouse;
}

bool gui_wants_keys(const Gui *gui) {
    return gui->context->IO.WantTextInput;
}

/* ---- Canvases ---- */

static void draw_text(Gui *gui, ImDrawList *list, const Mark &mark, float scale) {
    float height = mark.rect.height * scale;
    ImFont *font = font_for(gui, height, mark.text);
    if (!font) return;
    ImVec2 corner = in_whole_pixels(mark.rect, scale).Min;
    constexpr int HALO_COPIES = 12;
    for (int i = 0; mark.second_color.alpha && i < HALO_COPIES; i++) {
        float angle = 2 * IM_PI * (float)i / HALO_COPIES, reach = ImMax(1.f, height / 13);
        ImVec2 shifted = {corner.x + roundf(reach * cosf(angle)),
                          corner.y + roundf(reach * sinf(angle))};
        list->AddText(font, height, shifted, packed(mark.second_color), mark.text);
    }
    list->AddText(font, height, corner, packed(mark.color), mark.text);
}

/* ImGui draws no line thinner than a pixel, so a thinner one is made fainter. */
static void stroke_or_fill(ImDrawList *list, const Mark &mark, float scale) {
    float width = mark.line_width * scale;
    if (width <= 0) return list->PathFillConvex(packed(mark.color));
    list->PathStroke(packed(rgba_faded(mark.color, ImMin(width, 1.f))),
                     mark.kind == MARK_BOX ? ImDrawFlags_Closed : 0, width);
}

static void draw_box(ImDrawList *list, const Mark &mark, float scale) {
    ImRect box = in_whole_pixels(mark.rect, scale);
    if (mark.rect.width == 2 * mark.radius && mark.rect.height == 2 * mark.radius) {
        constexpr int SIDES = 32;
        list->PathArcTo(in_pixels(rect_center(mark.rect), scale), mark.radius * scale, 0,
                        2 * IM_PI * (SIDES - 1) / SIDES, SIDES - 1);
    } else {
        box.Expand(-mark.line_width * scale / 2);
        list->PathRect(box.Min, box.Max, mark.radius * scale);
    }
    stroke_or_fill(list, mark, scale);
}

static void draw_marks(Gui *gui, ImDrawList *list, const Canvas *canvas, float scale) {
    list->PushClipRect(list->GetClipRectMin(), list->GetClipRectMax());
    for (size_t i = 0; i < canvas->marks.count; i++) {
        const Mark &mark = canvas->marks.items[i];
        ImRect box = in_whole_pixels(mark.rect, scale);
        ImU32 left = packed(mark.color), right = packed(mark.second_color);
        switch (mark.kind) {
        case MARK_PATH:
            for (size_t p = 0; p < mark.point_count; p++)
                list->PathLineTo(in_pixels(mark.points[p], scale));
            stroke_or_fill(list, mark, scale);
            break;
        case MARK_BOX: draw_box(list, mark, scale); break;
        case MARK_GRADIENT:
            list->AddRectFilledMultiColor(box.Min, box.Max, left, right, right, left);
            break;
        case MARK_IMAGE: list->AddImage(mark.image, box.Min, box.Max); break;
        case MARK_TEXT: draw_text(gui, list, mark, scale); break;
        case MARK_CLIP:
            list->PopClipRect();
            list->PushClipRect(box.Min, box.Max, true);
            break;
        }
    }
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
    int use = gui->name_uses[id]++;
    return ImHashData(&use, sizeof use, id);
}

float gui_begin_pane(Gui *gui, const char *name, Rect rect) {
    make_current(gui);
    constexpr ImGuiWindowFlags PLAIN = ImGuiWindowFlags_NoTitleBar | ImGuiWindowFlags_NoResize |
                                       ImGuiWindowFlags_NoMove | ImGuiWindowFlags_NoBackground |
                                       ImGuiWindowFlags_NoNav;
    ImRect box = in_whole_pixels(rect, gui->scale);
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
    return ImGui::GetCurrentWindowRead()->ClipRect.Overlaps(in_whole_pixels(rect, gui->scale));
}

Sensed gui_sense(Gui *gui, const char *name, Rect rect) {
    make_current(gui);
    ImRect box = in_whole_pixels(rect, gui->scale);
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
    ImRect box = in_whole_pixels(rect, gui->scale);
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
    std::string before = text;
    begin_widget(gui, name, rect);
    ImGui::InputText("##", text, capacity, ImGuiInputTextFlags_AutoSelectAll);
    font_for(gui, TEXT_SIZE * gui->scale, text);
    if (ImGui::IsItemActive() || ImGui::IsItemEdited()) gui->edited_text = text;
    bool is_entered = ImGui::IsItemDeactivatedAfterEdit() && gui->edited_text != before;
    ImStrncpy(text, (is_entered ? gui->edited_text : before).c_str(), capacity);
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
        ImGui::EndPopup();
    }
    end_widget();
    ImU32 bytes = ImColor(value);
    if (is_changed) *color = {uint8_t(bytes), uint8_t(bytes >> 8), uint8_t(bytes >> 16)};
    return is_changed;
}
