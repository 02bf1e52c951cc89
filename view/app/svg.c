#include "view/app/svg.h"

#include "common/text_file.h"
#include "formats/png.h"
#include "view/canvas/font.h"

/* `role` is fill, stroke or stop. */
static void append_paint(TextBuilder *out, const char *role, Rgba color) {
    text_append(out, " %s%s=\"#%02x%02x%02x\"", role, text_equal(role, "stop") ? "-color" : "",
                color.red, color.green, color.blue);
    if (color.alpha < UINT8_MAX)
        text_append(out, " %s-opacity=\"%.2f\"", role, color.alpha / 255.0);
}

static void append_stroke(TextBuilder *out, Rgba color, float width) {
    text_append(out, " fill=\"none\" stroke-width=\"%.2f\"", width);
    append_paint(out, "stroke", color);
}

static void open_rect(TextBuilder *out, const char *tag, Rect rect) {
    text_append(out, "<%s x=\"%.3f\" y=\"%.3f\" width=\"%.3f\" height=\"%.3f\"", tag, rect.x,
                rect.y, max_float(rect.width, 0), max_float(rect.height, 0));
}

static void append_path(TextBuilder *out, const Mark *path) {
    text_append(out, "<path d=\"M");
    for (size_t n = 0; n < path->point_count; n++)
        text_append(out, " %.2f,%.2f", path->points[n].x, path->points[n].y);
    text_append(out, "\"");
    append_stroke(out, path->color, path->line_width);
    text_append(out, "/>\n");
}

static void append_box(TextBuilder *out, const Mark *box) {
    open_rect(out, "rect", rect_padded(box->rect, -box->line_width / 2));
    if (box->radius > 0) text_append(out, " rx=\"%.2f\"", box->radius);
    if (box->line_width > 0)
        append_stroke(out, box->color, box->line_width);
    else
        append_paint(out, "fill", box->color);
    text_append(out, "/>\n");
}

static void append_gradient(TextBuilder *out, const Mark *bar, size_t number) {
    text_append(out, "<linearGradient id=\"colors%zu\">", number);
    for (size_t n = 0; n < bar->stop_count; n++) {
        text_append(out, "<stop offset=\"%g\"", (double)n / (double)(bar->stop_count - 1));
        append_paint(out, "stop", bar->stops[n]);
        text_append(out, "/>");
    }
    text_append(out, "</linearGradient>\n");
    open_rect(out, "rect", bar->rect);
    text_append(out, " fill=\"url(#colors%zu)\"/>\n", number);
}

static void append_image(TextBuilder *out, const Mark *image) {
    SCRATCH(scratch);
    Bitmap bitmap = image->bitmap;
    Bytes png =
        png_encode(&scratch, (PngPicture){bitmap.pixels, bitmap.width, bitmap.height, PNG_RGBA});
    open_rect(out, "image", image->rect);
    text_append(out, " preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,%s\"/>\n",
                text_base64(&scratch, png));
}

static void append_text(TextBuilder *out, const Mark *text) {
    static const char *const anchors[] = {"start", "middle", "end"};
    FontShares shares = font_shares();
    Rect rect = text->rect;
    text_append(out, "<text x=\"%.2f\" y=\"%.2f\" font-size=\"%.3f\" text-anchor=\"%s\"",
                rect.x + rect.width * (float)text->align / 2,
                rect.y + shares.baseline * rect.height, shares.em * rect.height,
                anchors[text->align]);
    append_paint(out, "fill", text->color);
    if (text->halo.alpha) {
        append_paint(out, "stroke", text->halo);
        text_append(out, " stroke-width=\"%.2f\" paint-order=\"stroke\"", rect.height / 6);
    }
    text_append(out, ">");
    text_append_html(out, text->text);
    text_append(out, "</text>\n");
}

static void append_marks(TextBuilder *out, const Canvas *canvas) {
    text_append(out, "<g>\n");
    for (size_t n = 0; n < canvas->marks.count; n++) {
        const Mark *mark = &canvas->marks.items[n];
        switch (mark->kind) {
        case MARK_PATH: append_path(out, mark); break;
        case MARK_BOX: append_box(out, mark); break;
        case MARK_GRADIENT: append_gradient(out, mark, n); break;
        case MARK_IMAGE: append_image(out, mark); break;
        case MARK_TEXT: append_text(out, mark); break;
        case MARK_CLIP:
            text_append(out, "</g>\n<clipPath id=\"clip%zu\">", n);
            open_rect(out, "rect", mark->rect);
            text_append(out, "/></clipPath>\n<g clip-path=\"url(#clip%zu)\">\n", n);
            break;
        case MARK_TRIANGLES: break;
        }
    }
    text_append(out, "</g>\n");
}

bool svg_save(const char *path, const Drawing *drawing, Error *error) {
    SCRATCH(scratch);
    TextBuilder out = {.arena = &scratch};
    Point size = drawing->size, mm = point_scale(size, drawing->mm_per_point);
    text_append(&out,
                "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
                "<svg xmlns=\"http://www.w3.org/2000/svg\" "
                "xmlns:xlink=\"http://www.w3.org/1999/xlink\" width=\"%.2fmm\" height=\"%.2fmm\" "
                "viewBox=\"0 0 %.3f %.3f\" font-family=\"Roboto, Helvetica, Arial, sans-serif\" "
                "stroke-linejoin=\"round\" xml:space=\"preserve\">\n"
                "<metadata>%s</metadata>\n<desc>",
                mm.x, mm.y, size.x, size.y, drawing->comment);
    text_append_html(&out, drawing->caption);
    text_append(&out, "</desc>\n");
    append_marks(&out, drawing->canvas);
    text_append(&out, "</svg>\n");
    return file_write(path, out.text, out.length, error);
}
