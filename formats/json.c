#include "formats/json.h"

#include <cjson/cJSON.h>

#include "common/text_file.h"
#include "formats/limits.h"

/* NULL for what is neither text nor numbers. */
static const char *text_of(Arena *arena, const cJSON *value) {
    if (cJSON_IsString(value)) return text_format(arena, "%s", value->valuestring);
    if (cJSON_IsNumber(value)) return text_format(arena, "%.15g", value->valuedouble);
    TextBuilder numbers = {.arena = arena};
    for (const cJSON *item = value->child; cJSON_IsArray(value) && item; item = item->next) {
        if (!cJSON_IsNumber(item)) return NULL;
        text_append(&numbers, "%s%.15g", numbers.text ? "," : "", item->valuedouble);
    }
    return numbers.text;
}

bool json_read(Arena *arena, const char *path, Json *json, Error *error) {
    SCRATCH(scratch);
    char *text;
    if (!text_file_read_within(&scratch, path,
                               (TextLimit){LIMIT_SIDECAR_BYTES, "check that it is a sidecar"},
                               &text, error))
        return false;
    const char *end = text;
    cJSON *root = cJSON_ParseWithOpts(text, &end, true);
    bool is_object = cJSON_IsObject(root);
    *json = (Json){0};
    for (const cJSON *value = is_object ? root->child : NULL; value; value = value->next) {
        const char *own = text_of(arena, value);
        if (own) list_push(arena, json, (JsonMember){text_format(arena, "%s", value->string), own});
    }
    cJSON_Delete(root);
    size_t line = 1;
    for (; !is_object && text < end; text++) line += *text == '\n';
    return is_object ||
           fail(error, "%s: line %zu: is not a JSON object; correct it, or move it away", path,
                line);
}

const char *json_text(const Json *json, const char *key) {
    for (size_t i = 0; i < json->count; i++)
        if (text_equal(json->items[i].key, key)) return json->items[i].text;
    return NULL;
}
