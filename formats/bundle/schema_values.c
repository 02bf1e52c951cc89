/* The types of a bundle's values, and the rules that they must keep. */
#include <math.h>
#include <stdint.h>

#include "common/affine.h"
#include "formats/bundle/schema.h"

/* X(its DataType, its C type, its name) */
#define WHOLE_TYPES(X)                                                                             \
    X(TYPE_U8, uint8_t, "uint8")                                                                   \
    X(TYPE_I8, int8_t, "int8")                                                                     \
    X(TYPE_U16, uint16_t, "uint16")                                                                \
    X(TYPE_I16, int16_t, "int16")                                                                  \
    X(TYPE_U32, uint32_t, "uint32")                                                                \
    X(TYPE_I32, int32_t, "int32")                                                                  \
    X(TYPE_U64, uint64_t, "uint64")
#define NUMBER_TYPES(X) WHOLE_TYPES(X) X(TYPE_F32, float, "float32") X(TYPE_F64, double, "float64")

#define TYPE_FACTS(type, Type, name) [type] = {name, sizeof(Type)},
static const struct {
    const char *name;
    size_t size;
} types[] = {NUMBER_TYPES(TYPE_FACTS)[TYPE_TEXT] = {"text", 1}};

const char *type_name(DataType type) {
    return types[type].name;
}

size_t type_size(DataType type) {
    return types[type].size;
}

double type_load(DataType type, const void *value) {
#define LOAD(its_type, Type, name)                                                                 \
    if (type == (its_type)) return (double)*(const Type *)value;
    NUMBER_TYPES(LOAD)
    return NAN;
}

void type_store(DataType type, void *value, double number) {
#define STORE(its_type, Type, name)                                                                \
    if (type == (its_type)) *(Type *)value = (Type)number;
    NUMBER_TYPES(STORE)
}

/* The loops over large arrays have no early exit, so that the compiler can use vectors. */

static bool are_finite(DataType type, SchemaValues values) {
    int bad = 0;
    if (type == TYPE_F32)
        for (size_t i = 0; i < values.count; i++) bad |= !isfinite(((const float *)values.data)[i]);
    if (type == TYPE_F64)
        for (size_t i = 0; i < values.count; i++)
            bad |= !isfinite(((const double *)values.data)[i]);
    return !bad;
}

static bool are_indices(DataType type, SchemaValues values) {
#define CHECK_RANGE(its_type, Type, name)                                                          \
    if (type == (its_type)) {                                                                      \
        Type low = 0, high = 0;                                                                    \
        for (size_t i = 0; i < values.count; i++) {                                                \
            Type value = ((const Type *)values.data)[i];                                           \
            low = value < low ? value : low;                                                       \
            high = value > high ? value : high;                                                    \
        }                                                                                          \
        return !values.count || (low == 0 && (uint64_t)high < values.target_rows);                 \
    }
    WHOLE_TYPES(CHECK_RANGE)
    return false;
}

static bool are_offsets(DataType type, SchemaValues values) {
    double last = 0;
    for (size_t i = 0; i < values.count; i++) {
        double offset = type_load(type, (const char *)values.data + i * values.item_size);
        if (i ? offset < last : offset != 0) return false;
        last = offset;
    }
    return values.count && last == (double)values.target_rows;
}

static bool are_affines(SchemaValues values) {
    const Affine *affines = values.data;
    for (size_t i = 0; i < values.count * values.item_size / sizeof *affines; i++)
        if (!affine_is_valid(affines[i])) return false;
    return true;
}

static bool are_texts(SchemaValues values) {
    for (size_t i = 1; i <= values.count; i++)
        if (((const char *)values.data)[i * values.item_size - 1]) return false;
    return true;
}

const char *schema_fault(const SchemaRow *row, SchemaValues values) {
    if (row->type == TYPE_TEXT) return are_texts(values) ? NULL : "holds text without an end";
    switch (row->rule) {
    case RULE_NONE: break;
    case RULE_FINITE: return are_finite(row->type, values) ? NULL : "holds NaN or infinity";
    case RULE_AFFINE: return are_affines(values) ? NULL : "is not an invertible affine matrix";
    case RULE_INDEX: return are_indices(row->type, values) ? NULL : "holds an index out of range";
    case RULE_OFFSETS: return are_offsets(row->type, values) ? NULL : "holds wrong offsets";
    }
    return NULL;
}
