/* A sheet of plain text is laid out first, and each format only marks it up and escapes it. */
#include "formats/table/table.h"

#include <string.h>

#include "common/text_file.h"

/* ---- The sheet ---- */

typedef struct {
    const char *group, *name, *subscript;
    TextList cells;
} Column;

typedef struct {
    Arena *arena;
    const char *caption;
    LIST(Column) columns; /* the last is text, and the others are numbers */
    size_t row_count;
    TextList notes;
} Paper;

typedef struct {
    const char *opening, *closing;
    void (*append)(TextBuilder *out, const Paper *paper);
} PaperFormat;

#define MINUS "\u2212"

/* As in SPM, an infinite number is "Inf". */
static const char *number_text(Arena *arena, double number, int decimals) {
    if (isnan(number)) return "";
    const char *size = isinf(number) ? "Inf" : text_format(arena, "%.*f", decimals, fabs(number));
    return text_format(arena, "%s%s", number < 0 && size[strspn(size, "0.")] ? MINUS : "", size);
}

static const char *p_text(Arena *arena, double p) {
    return p < 0.001 ? "<0.001" : number_text(arena, p, 3);
}

static const char *p_phrase(Arena *arena, double p) {
    return p < 0.001 ? "p < 0.001" : text_format(arena, "p = %.3f", p);
}

static const char *value_text(Arena *arena, MapKind kind, double value) {
    if (kind == MAP_T || kind == MAP_F || kind == MAP_Z || kind == MAP_LOG_P || isinf(value))
        return number_text(arena, value, 2);
    if (kind == MAP_LABELS) return number_text(arena, value, 0);
    return text_format(arena, "%s%.4g", value < 0 ? MINUS : "", fabs(value));
}

static void add_cell(Paper *paper, size_t *column, Column heading, const char *text) {
    if (*column == paper->columns.count) list_push(paper->arena, &paper->columns, heading);
    list_push(paper->arena, &paper->columns.items[*column].cells, text);
    ++*column;
}

static void add_place(Paper *paper, size_t *column, const char *group, Vec3 place) {
    add_cell(paper, column, (Column){group, "x"}, number_text(paper->arena, roundf(place.x), 0));
    add_cell(paper, column, (Column){group, "y"}, number_text(paper->arena, roundf(place.y), 0));
    add_cell(paper, column, (Column){group, "z"}, number_text(paper->arena, roundf(place.z), 0));
}

/* SPM's order. A cluster's own numbers stand beside its first peak alone. */
static void add_row(Paper *paper, const TableOfMap *map, const TableRow *row, bool is_first) {
    Arena *arena = paper->arena;
    const double *of = row->results;
    MapKind kind = map->info.kind;
    const char *name = kind == MAP_P ? "p" : *map->info.statistic ? map->info.statistic : "Value";
    bool is_counted = map->info.site_kind != SITES_REGIONS && row->area_mm2 == 0;
    size_t at = 0;
    add_cell(paper, &at, (Column){"Cluster", "p", "FWE"},
             is_first ? p_text(arena, of[RESULT_CLUSTER_P_FWE]) : "");
    add_cell(paper, &at, (Column){"Cluster", "q", "FDR"},
             is_first ? p_text(arena, of[RESULT_CLUSTER_Q_FDR]) : "");
    add_cell(paper, &at, (Column){"Cluster", "k", "E"},
             is_first && is_counted ? number_text(arena, row->voxels, 0) : "");
    add_cell(paper, &at, (Column){"Cluster", "mm\u00b2"},
             is_first && row->area_mm2 > 0 ? number_text(arena, row->area_mm2, 1) : "");
    add_cell(paper, &at, (Column){"Cluster", "p", "unc"},
             is_first ? p_text(arena, of[RESULT_CLUSTER_P]) : "");
    add_cell(paper, &at, (Column){"Peak", "p", "FWE"}, p_text(arena, of[RESULT_P_FWE]));
    add_cell(paper, &at, (Column){"Peak", "q", "FDR"}, p_text(arena, of[RESULT_Q_FDR]));
    add_cell(paper, &at, (Column){"Peak", name}, value_text(arena, kind, row->value));
    add_cell(paper, &at, (Column){"Peak", "Z"},
             kind == MAP_Z ? "" : number_text(arena, of[RESULT_Z], 2));
    add_cell(paper, &at, (Column){"Peak", "p", "unc"}, p_text(arena, of[RESULT_P]));
    if (!map->is_in_mni)
        add_place(paper, &at, map->info.site_kind == SITES_GRID ? "Map (mm)" : "Subject (mm)",
                  row->position);
    add_place(paper, &at, "MNI (mm)", row->mni);
    add_cell(paper, &at, (Column){"", "Region"}, row->region_title);
    paper->row_count++;
}

static void drop_empty_columns(Paper *paper) {
    size_t kept = 0;
    for (size_t n = 0; n < paper->columns.count; n++) {
        Column column = paper->columns.items[n];
        bool has_text = n + 1 == paper->columns.count;
        for (size_t row = 0; row < column.cells.count; row++)
            has_text |= *column.cells.items[row] != 0;
        if (has_text) paper->columns.items[kept++] = column;
    }
    paper->columns.count = kept;
}

#define add_note(paper, ...)                                                                       \
    list_push((paper)->arena, &(paper)->notes, text_format((paper)->arena, __VA_ARGS__))

static void add_footer(Paper *paper, const Footer *footer, int negative) {
    Arena *arena = paper->arena;
    double of[FOOTER_COUNT];
    for (FooterEntry entry = 0; entry < FOOTER_COUNT; entry++)
        of[entry] = footer->of[entry][negative];
    add_note(paper, "At the height threshold, %s uncorrected and %s FWE.",
             p_phrase(arena, of[FOOTER_HEIGHT_P]), p_phrase(arena, of[FOOTER_HEIGHT_P_FWE]));
    if (isfinite(of[FOOTER_EXTENT]))
        add_note(paper, "Extent threshold: k = %.0f voxels, %s uncorrected and %s FWE.",
                 of[FOOTER_EXTENT], p_phrase(arena, of[FOOTER_EXTENT_P]),
                 p_phrase(arena, of[FOOTER_EXTENT_P_FWE]));
    add_note(paper, "Expected voxels per cluster: %.3f. Expected number of clusters: %.2f.",
             of[FOOTER_EXPECTED_VOXELS], of[FOOTER_EXPECTED_CLUSTERS]);
    if (!isnan(of[FOOTER_SET_P]))
        add_note(paper, "Set level: %s.", p_phrase(arena, of[FOOTER_SET_P]));

    static const char *const names[] = {"FWEp", "FDRp", "FWEc", "FDRc"};
    TextList limits = {0};
    for (int n = 0; n < 4; n++)
        if (!isnan(of[FOOTER_FWE_PEAK + n]))
            list_push(arena, &limits,
                      text_format(arena, "%s: %s", names[n],
                                  number_text(arena, of[FOOTER_FWE_PEAK + n], n < 2 ? 3 : 0)));
    add_note(paper, "%s.", texts_join(arena, limits, ", "));

    const double *mm = footer->fwhm_mm, *voxels = footer->fwhm_voxels;
    int dimension = 3;
    while (dimension > 1 && footer->resels[dimension] == 0) dimension--;
    add_note(paper, "Smoothness (FWHM): %.1f, %.1f, %.1f mm; %.1f, %.1f, %.1f voxels.", mm[0],
             mm[1], mm[2], voxels[0], voxels[1], voxels[2]);
    add_note(paper, "Search volume: %.0f mm\u00b3 = %.0f voxels = %.1f resels.", footer->search_mm3,
             footer->search_voxels, footer->resels[dimension]);
}

static void add_notes(Paper *paper, const TableOfMap *map, int negative) {
    Arena *arena = paper->arena;
    const MapInfo *info = &map->info;
    const char *rule = map_info_rule(arena, info, false);
    float threshold = map_info_value(info, negative ? -info->negative_threshold : info->threshold);
    add_note(paper, "%s",
             !paper->row_count ? "No cluster passes."
             : info->site_kind == SITES_REGIONS
                 ? "Each region that passes, at its middle."
                 : "Up to three peaks of each cluster, more than 8 mm apart.");
    if (info->site_kind == SITES_VERTICES)
        add_note(paper, "Areas are those of the subject's white surface.");
    add_note(paper, "Height threshold: %s = %s%s%s%s%s.",
             info->kind == MAP_P ? "p"
             : *info->statistic  ? info->statistic
                                 : "value",
             value_text(arena, info->kind, threshold), *rule ? " (" : "", rule,
             info->is_per_tail ? "; one tail" : "", *rule ? ")" : "");
    if (info->degrees[0] > 0)
        add_note(paper, "Degrees of freedom: [%.1f, %.1f].",
                 info->kind == MAP_F ? info->degrees[0] : 1, info->degrees[info->kind == MAP_F]);
    if (map->footer.exists) add_footer(paper, &map->footer, negative);
}

static Paper lay_out(Arena *arena, const TableOfMap *map, int negative) {
    Paper paper = {arena,
                   text_format(arena, "%s%s", map->info.title, negative ? " (negative)" : "")};
    for (size_t n = 0; n < map->rows.count; n++) {
        const TableRow *row = &map->rows.items[n];
        if ((row->level < 0) == negative)
            add_row(&paper, map, row, n == 0 || row[-1].cluster != row->cluster);
    }
    drop_empty_columns(&paper);
    add_notes(&paper, map, negative);
    return paper;
}

/* How many columns from this one on share its group. */
static size_t span_of(const Paper *paper, size_t first) {
    size_t end = first + 1;
    while (end < paper->columns.count &&
           text_equal(paper->columns.items[end].group, paper->columns.items[first].group))
        end++;
    return end - first;
}

/* ---- HTML. A word processor keeps only the styles that stand in the tags. ---- */

static void html_append(TextBuilder *out, const Paper *paper) {
    const size_t count = paper->columns.count;
    text_append(out, "<p><b>");
    text_append_html(out, paper->caption);
    text_append(out, "</b></p>\n");
    if (count)
        text_append(out,
                    "<table cellpadding=\"6\" style=\"border-collapse:collapse;border-bottom:1px "
                    "solid\">\n<thead>\n<tr>");
    for (size_t n = 0; n < count; n += span_of(paper, n))
        text_append(out, "<th colspan=\"%zu\" style=\"border-top:1px solid\">%s</th>",
                    span_of(paper, n), paper->columns.items[n].group);
    if (count) text_append(out, "</tr>\n<tr>");
    for (size_t n = 0; n < count; n++) {
        const Column *column = &paper->columns.items[n];
        text_append(out, "<th align=\"%s\" style=\"border-bottom:1px solid\">",
                    n + 1 < count ? "right" : "left");
        text_append_html(out, column->name);
        if (column->subscript) text_append(out, "<sub>%s</sub>", column->subscript);
        text_append(out, "</th>");
    }
    if (count) text_append(out, "</tr>\n</thead>\n<tbody>\n");
    for (size_t row = 0; row < paper->row_count; row++) {
        text_append(out, "<tr>");
        for (size_t n = 0; n < count; n++) {
            text_append(out, "<td align=\"%s\">", n + 1 < count ? "right" : "left");
            text_append_html(out, paper->columns.items[n].cells.items[row]);
            text_append(out, "</td>");
        }
        text_append(out, "</tr>\n");
    }
    text_append(out, "%s<p style=\"font-size:smaller\">", count ? "</tbody>\n</table>\n" : "");
    text_append_html(out, texts_join(paper->arena, paper->notes, " "));
    text_append(out, "</p>\n");
}

static const PaperFormat paper_html = {
    "<!DOCTYPE html>\n<html lang=\"en\">\n<head><meta charset=\"utf-8\">"
    "<title>Clusters and peaks</title></head>\n<body>\n",
    "</body>\n</html>\n", html_append};

/* ---- LaTeX ---- */

/* Steps over one character of valid UTF-8. */
static uint32_t next_character(const unsigned char **text) {
    uint32_t code = *(*text)++;
    int following = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : code >= 0xc0;
    if (following) code &= 0x3fU >> following;
    for (; following && **text; following--) code = code << 6 | (*(*text)++ & 0x3fU);
    return code;
}

/* NULL for a character that needs no command. */
static const char *latex_command(Arena *arena, uint32_t code) {
    static const struct {
        uint32_t code;
        const char *command;
    } commands[] = {{'\\', "\\textbackslash{}"},
                    {'^', "\\textasciicircum{}"},
                    {'~', "\\textasciitilde{}"},
                    {'<', "\\textless{}"},
                    {'>', "\\textgreater{}"},
                    {'|', "\\textbar{}"},
                    {0xb1, "$\\pm$"},
                    {0xb2, "$^2$"},
                    {0xb3, "$^3$"},
                    {0xb5, "$\\mu$"},
                    {0xd7, "$\\times$"},
                    {0x394, "$\\Delta$"},
                    {0x3bf, "o"},
                    {0x2013, "--"},
                    {0x2014, "---"},
                    {0x2018, "`"},
                    {0x2019, "'"},
                    {0x201c, "``"},
                    {0x201d, "''"},
                    {0x2192, "$\\rightarrow$"},
                    {0x2212, "$-$"},
                    {0x2264, "$\\le$"},
                    {0x2265, "$\\ge$"}};
    static const char greek[] =
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o "
        "pi rho varsigma sigma tau upsilon phi chi psi omega";
    for (size_t i = 0; i < COUNT_OF(commands); i++)
        if (commands[i].code == code) return commands[i].command;
    if (code >= 0x3b1 && code <= 0x3c9)
        return text_format(arena, "$\\%s$", text_split(arena, greek, " ").items[code - 0x3b1]);
    if (code < ' ' || code == 0x7f || code == 0xa0) return " ";
    if (code < 0x7f && strchr("#$%&_{}", (int)code)) return text_format(arena, "\\%c", (int)code);
    if (code < 0x7f && strchr("-`',[*", (int)code)) /* which would join what is beside it */
        return text_format(arena, code == '[' || code == '*' ? "{%c}" : "%c{}", (int)code);

    /* pdfLaTeX stops at a character that its fonts lack, so that is given by its number. */
    bool is_lacking = code == 0x126 || code == 0x127 || code == 0x138 || code == 0x13f ||
                      code == 0x140 || code == 0x149 || code == 0x166 || code == 0x167;
    bool is_latin = code < 0x7f || (code > 0xa0 && code < 0x17f && !is_lacking);
    return is_latin ? NULL : text_format(arena, "{[U+%04X]}", code);
}

static void latex_append_text(TextBuilder *out, const char *raw) {
    SCRATCH(scratch);
    const unsigned char *text = (const unsigned char *)text_decode(&scratch, raw, strlen(raw));
    while (*text) {
        const unsigned char *start = text;
        uint32_t code = next_character(&text);
        bool is_alone = code < 0x7f && strchr("-`',", (int)code) && *text != code;
        const char *command = is_alone ? NULL : latex_command(&scratch, code);
        if (command)
            text_append(out, "%s", command);
        else
            text_append(out, "%.*s", (int)(text - start), (const char *)start);
    }
}

static void latex_append_heading(TextBuilder *out, const Paper *paper) {
    const size_t count = paper->columns.count;
    for (size_t n = 0; n < count; n += span_of(paper, n))
        text_append(out, "%s\\multicolumn{%zu}{c}{%s}", n ? " & " : "", span_of(paper, n),
                    paper->columns.items[n].group);
    text_append(out, " \\\\\n");
    for (size_t n = 0; n < count; n++) {
        const Column *column = &paper->columns.items[n];
        text_append(out, "%s", n ? " & " : "");
        if (column->subscript)
            text_append(out, "$%s_\\mathrm{%s}$", column->name, column->subscript);
        else
            latex_append_text(out, column->name);
    }
    text_append(out, " \\\\\n\\hline\n");
}

static void latex_append(TextBuilder *out, const Paper *paper) {
    text_append(out, "\n\\subsection*{");
    latex_append_text(out, paper->caption);
    text_append(out, "}\n");
    if (paper->row_count) { /* The first heading is ordinary rows, which line up in one run. */
        text_append(out,
                    "\\begin{longtable}[l]{*{%zu}{r}p{4.6cm}}\n\\hline\n\\endfirsthead\n\\hline\n",
                    paper->columns.count - 1);
        latex_append_heading(out, paper);
        text_append(out, "\\endhead\n\\hline\n");
        latex_append_heading(out, paper);
    }
    for (size_t row = 0; row < paper->row_count; row++) {
        for (size_t n = 0; n < paper->columns.count; n++) {
            text_append(out, "%s", n ? " & " : "");
            latex_append_text(out, paper->columns.items[n].cells.items[row]);
        }
        text_append(out, " \\\\\n");
    }
    text_append(out, "%s\\noindent\n", paper->row_count ? "\\hline\n\\end{longtable}\n" : "");
    latex_append_text(out, texts_join(paper->arena, paper->notes, " "));
    text_append(out, "\n");
}

static const PaperFormat paper_latex = {
    "\\documentclass{article}\n\\usepackage[T1]{fontenc}\n\\usepackage[utf8]{inputenc}\n"
    "\\usepackage[margin=1.2cm,includefoot]{geometry}\n\\usepackage{longtable}\n"
    "\\begin{document}\n\\footnotesize\n\\setlength{\\tabcolsep}{3pt}\n"
    "\\setcounter{LTchunksize}{500}\n",
    "\\end{document}\n", latex_append};

/* ---- The document ---- */

/* A sign without clusters gets a table only if it is the one that was asked for. */
void table_for_paper(TextBuilder *out, TableFormat kind, const TableOfMap *maps, size_t count,
                     MapSigns signs) {
    const PaperFormat *format = kind == TABLE_HTML ? &paper_html : &paper_latex;
    text_append(out, "%s", format->opening);
    size_t table_count = 0;
    for (const TableOfMap *map = maps; map < maps + count; map++)
        for (int negative = 0; negative < 2; negative++) {
            SCRATCH(scratch);
            float sign = negative ? -1 : 1;
            if (!map_info_counts(&map->info, sign) ||
                !map_info_counts(&(MapInfo){.signs = signs}, sign))
                continue;
            Paper paper = lay_out(&scratch, map, negative);
            if (negative && !paper.row_count && signs == MAP_SIGNS_BOTH &&
                map->info.signs == MAP_SIGNS_BOTH)
                continue;
            format->append(out, &paper);
            table_count++;
        }
    text_append(out, "%s%s", table_count ? "" : "No map has clusters to list.\n", format->closing);
}
